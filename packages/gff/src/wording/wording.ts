import {
  type ComparedFile,
  type Diagnostic,
  type FormatContext,
  type Remark,
  stemOf,
  type Tree,
  type Wording,
} from '@modbuild/contract'
import { readVersion3 } from '../changes/comparer.ts'
import { gffTree } from '../changes/tree.ts'
import { withNames } from '../edit/named-fields.ts'
import { fieldSchemaOf } from '../field-schemas.ts'
import { optionsToRead } from '../file-options.ts'
import type { GffField } from '../model.ts'
import type { GffName } from '../names.ts'
import type { FieldNames } from '../text/value-reader.ts'
import { summaryOfArea, summaryOfInstances, tellArea, tellComments, tellInstances } from './areas.ts'
import { nameInDialog, summaryOfDialog, tellDialog } from './dialog.ts'
import { tellFields, without, withoutGrids } from './fields.ts'
import { nameOfObject, nameOfPath } from './items.ts'
import { nameInPalette, tellPalette } from './palette.ts'

type Teller = (base: Tree, edited: Tree) => Remark[]

/** The toolset gives a module a new `Mod_ID` at each save. */
const tellAny: Teller = (base: Tree, edited: Tree): Remark[] => {
  const [from, to] = [base, edited].map((file: Tree): Tree => without(file, (label) => label === 'Mod_ID'))
  return tellFields(from, to, { root: edited })
}

const TELLERS: Readonly<Record<string, Teller | undefined>> = {
  are: tellArea,
  dlg: tellDialog,
  gic: tellComments,
  git: tellInstances,
  itp: tellPalette,
}

const NAMERS: Readonly<Record<string, Wording['name'] | undefined>> = { dlg: nameInDialog, itp: nameInPalette }

const SUMMARIES: Readonly<Record<string, Wording['summary']>> = {
  are: summaryOfArea,
  dlg: summaryOfDialog,
  git: summaryOfInstances,
}

/** A name such as `tlk:greeting` stays in the tree, in place of its number. */
async function read(file: ComparedFile, context: FormatContext): Promise<Tree> {
  const [text, names] = [await optionsToRead(file, context), new Map() as FieldNames]
  const warn = (finding: Diagnostic): void => context.warn({ ...finding, file: file.path })
  const gff = readVersion3(file, text, { warn, names, resolve: (): number => 0 })
  const named = (field: GffField): GffField => withNames(field, (each: GffField) => names.get(each), 'xml')
  if (names.size > 0) gff.root.fields = gff.root.fields.map(named)
  return gffTree(gff, { text, ignoresNumbering: true })
}

export function gffWording({ resource, extension }: GffName): Wording {
  const summaryOfBlueprint = (file: Tree): string | undefined => {
    const noun = /^(\w+) blueprint$/.exec(fieldSchemaOf(extension)?.name ?? '')?.[1]
    return noun && `${noun} ${nameOfObject(file, '')}`.replace('  ', ' ').trimEnd()
  }
  return {
    title: extension === 'dlg' || extension === 'git' ? stemOf(resource) : resource,
    name: NAMERS[extension] ?? ((path, base) => nameOfPath(path, base, base)),
    remarks: (base, edited): Remark[] => (TELLERS[extension] ?? tellAny)(withoutGrids(base), withoutGrids(edited)),
    summary: SUMMARIES[extension] ?? summaryOfBlueprint,
    read: (files, context): Promise<Tree[]> => Promise.all(files.map((file: ComparedFile) => read(file, context))),
  }
}
