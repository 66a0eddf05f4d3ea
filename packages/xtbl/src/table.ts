import { InputError, once, type TaskContext } from '@modbuild/contract'
import { applyToDocument, changesOfPatches } from './changes/read-patch.ts'
import type { Element, XtblDocument } from './document.ts'
import { isPatchName } from './names.ts'
import { checkPatch, readXtbl } from './reader.ts'

/** Holds a table as the game will see it. Every element still knows the file that it came from. */
export class Table {
  readonly document: XtblDocument
  /** This is false for patches that have no table to go on top of. */
  readonly isWhole: boolean
  /** Reads the table that the mod's files replace or patch, if there is one. */
  readonly base: () => readonly Element[] | undefined
  /** Holds the rows of patches that take a row away, by their names in lower case. */
  readonly removals: Map<string, Element> = new Map()
  /** Holds rows of a whole table that the mod carries along unchanged. */
  readonly #inherited: ReadonlySet<Element> | undefined

  constructor(document: XtblDocument, isWhole: boolean, base: Table['base'], inherited?: ReadonlySet<Element>) {
    this.document = document
    this.isWhole = isWhole
    this.base = base
    this.#inherited = inherited
  }

  get rows(): readonly Element[] {
    return this.document.table?.children ?? []
  }

  rowOf(element: Element): Element {
    let row = element
    while (row.parent && row.parent !== this.document.table) row = row.parent
    return row
  }

  /** Gives the element of the mod's own text that is responsible for this one, if the mod wrote or changed it. */
  blame(element: Element): Element | undefined {
    const { file, patchedBy } = element
    if (patchedBy || file.origin !== 'mod') return patchedBy
    return file === this.document.file && this.#inherited?.has(this.rowOf(element)) ? undefined : element
  }
}

function readOwn(context: TaskContext, path: string): XtblDocument {
  const document = readXtbl(context.read(path).bytes, path)
  for (const { element, tag } of document.mismatches) {
    const message = `This <${element.tag}> is closed by </${tag}>.`
    context.report({ ...element.place, severity: 'warning', code: 'xtbl/mismatched-tag', message })
  }
  return document
}

function readWhole(context: TaskContext, path: string): XtblDocument {
  const document = readOwn(context, path)
  const marked = document.top.find((element) => element.hasMerge)
  if (marked) {
    const attribute = marked.merge === undefined ? 'this merge attribute' : `merge="${marked.merge}"`
    const message = `This file replaces the whole table, so ${attribute} would do nothing.`
    const hint = 'If it is a patch, end its name in .patch.xtbl.'
    context.report({ ...marked.place, severity: 'error', code: 'xtbl/bad-patch', message, hint })
  }
  return document
}

async function readerOfBase(context: TaskContext, name: string): Promise<(() => XtblDocument) | undefined> {
  const file = await context.resource(name, { beneath: true })
  if (!file) return undefined
  const origin = context.find(name, { beneath: true, without: 'game' }) === undefined ? 'game' : 'used'
  return (): XtblDocument => readXtbl(file.bytes, file.path, origin)
}

/** Compares a whole table with the one that it replaces. */
function inheritedRows(context: TaskContext, whole: XtblDocument, base: readonly Element[]): Set<Element> {
  const rows = whole.table?.children ?? []
  const names = new Set(rows.map((row) => row.name.toLowerCase()))
  const lost = base.filter((row) => !names.has(row.name.toLowerCase())).length
  if (lost * 2 > base.length) {
    const message = `This file replaces the whole table, and lacks ${lost} of its ${base.length} rows.`
    const hint = 'If it holds only the rows that the mod adds or changes, end its name in .patch.xtbl.'
    context.report({ severity: 'warning', code: 'xtbl/replaces-table', message, hint, file: whole.file.path })
  }
  const known = new Set(base.map((row) => row.content))
  // Each is taken once, so that a second copy of a row counts as the mod's.
  return new Set(rows.filter((row) => known.delete(row.content)))
}

/** Reads the mod's whole table or else the one beneath, and applies the patches. Gives nothing if there is no file. */
export async function loadTable(context: TaskContext, name: string): Promise<Table | undefined> {
  const sources = context.sources(name)
  const [whole, second] = sources.filter((path) => !isPatchName(path))
  if (second !== undefined) {
    throw new InputError('source/duplicate', `${whole} and ${second} are both the whole of ${name}.`, {
      file: second,
      related: [{ file: whole, message: 'This is the other source.' }],
      hint: 'For two mods to combine, let each hold only its own rows, in a file whose name ends in .patch.xtbl.',
    })
  }
  const patches = sources.filter(isPatchName).map((path) => checkPatch(readOwn(context, path)))
  const readBase = await readerOfBase(context, name)
  const base = once(() => (sources.length > 0 ? readBase?.().table?.children : undefined))

  const found = whole === undefined ? readBase?.() : readWhole(context, whole)
  if (!found && patches.length === 0) return undefined
  const document = found ?? readXtbl(Buffer.from('<Table></Table>'), name, 'game')
  const inherited = whole === undefined ? undefined : inheritedRows(context, document, base() ?? [])
  const { table } = document
  const needsTable = patches.some((patch) => patch.table?.children.length)
  if (patches.length > 0 && (!found || (needsTable && !table))) {
    const message = found
      ? `${name} has no <Table> of rows to patch.`
      : `There is no ${name} for this patch to go on top of.`
    const hint = found ? undefined : 'The game reads only whole tables. Point at its own with --game-data.'
    const fromGame = found ? undefined : name
    context.report({ severity: 'error', code: 'xtbl/no-base', message, hint, file: patches[0].file.path, fromGame })
  }
  if (patches.length > 0) {
    const report = context.report.bind(context)
    applyToDocument(document, changesOfPatches(document, patches, report), report)
  }
  const merged = new Table(document, found !== undefined, base, inherited)
  for (const row of patches.flatMap((patch) => patch.table?.children ?? [])) {
    if (row.merge === 'remove') merged.removals.set(row.name.toLowerCase(), row)
  }
  return merged
}
