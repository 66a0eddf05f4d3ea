import { InputError } from '@modbuild/contract'
import { type FormatOptions, inFile, stopAtError } from '@modbuild/games'
import { applyToDocument, changesOfPatches } from './changes/read-patch.ts'
import type { Element, XtblDocument } from './document.ts'
import * as reader from './reader.ts'
import { writeXtbl } from './writer.ts'

export interface XtblElement {
  /** The tag is as it was written. The games ignore its case. */
  readonly tag: string
  /** The text has no spaces around it. */
  readonly text: string
  readonly children: readonly XtblElement[]
}

export interface XtblFile {
  /** Messages use this name. */
  readonly name: string
  readonly bytes: Uint8Array
}

function parse({ name, bytes }: XtblFile): XtblDocument {
  return inFile(name, () => reader.readXtbl(bytes, name))
}

function plain({ tag, text, children }: Element): XtblElement {
  return { tag, text, children: children.map(plain) }
}

/** Reads what the games read, which is not quite XML. A few files hold other data, and no rows. */
export function readXtbl(bytes: Uint8Array, fileName: string): { root: XtblElement; rows: readonly XtblElement[] } {
  const { top, table } = parse({ name: fileName, bytes })
  return { root: plain(top.children[0]), rows: table?.children.map(plain) ?? [] }
}

/** Merges row patches into a table, as a build does. All that they leave alone keeps its bytes. */
export function patchXtbl(
  base: XtblFile,
  patches: readonly XtblFile[],
  options: Pick<FormatOptions, 'warn'> = {},
): Buffer {
  const document = parse(base)
  const parsed = patches.map((patch: XtblFile) => reader.checkPatch(parse(patch)))
  if (!document.table && parsed.some(({ table }) => table?.children.length)) {
    throw new InputError('xtbl/no-base', 'There is no <Table> of rows to patch', { file: base.name })
  }
  const report = stopAtError(options)
  applyToDocument(document, changesOfPatches(document, parsed, report), report)
  return writeXtbl(document)
}
