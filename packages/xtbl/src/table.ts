import { InputError, once, type TaskContext } from '@modbuild/contract'
import { applyToDocument, changesOfPatches } from './changes/read-patch.ts'
import { changesOfWhole, hiddenChanges } from './changes/whole-tables.ts'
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

function isFromUsed(context: TaskContext, name: string): boolean {
  return context.find(name, { beneath: true, without: 'game' }) !== undefined
}

async function readerOfBase(context: TaskContext, name: string): Promise<(() => XtblDocument) | undefined> {
  const file = await context.resource(name, { beneath: true })
  if (!file) return undefined
  const origin = isFromUsed(context, name) ? 'used' : 'game'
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

/** Makes in the base all that each whole table changes. Without a base, the tables must be equal. */
function combine(
  context: TaskContext,
  name: string,
  wholes: readonly XtblDocument[],
  base?: XtblDocument,
): XtblDocument {
  const [first, ...others] = wholes
  if (base) {
    const changes = wholes.flatMap((whole) => changesOfWhole(base, whole))
    applyToDocument(base, changes, context.report.bind(context))
    return base
  }
  const second = others.find(({ top }) => top.content !== first.top.content)
  if (!second) return first
  throw new InputError(
    'source/duplicate',
    `${first.file.path} and ${second.file.path} are both the whole of ${name}.`,
    {
      file: second.file.path,
      related: [{ file: first.file.path, message: 'This is the other source.' }],
      hint: "To combine them, modbuild needs the table that both were made from. Point at the game's with --game-data.",
    },
  )
}

/** Reads the mod's whole table or else the one beneath, and applies the patches. Gives nothing if there is no file. */
export async function loadTable(context: TaskContext, name: string): Promise<Table | undefined> {
  const sources = context.sources(name)
  const wholes = sources.filter((path) => !isPatchName(path)).map((path) => readWhole(context, path))
  const patches = sources.filter(isPatchName).map((path) => checkPatch(readOwn(context, path)))
  const readBase = await readerOfBase(context, name)
  const base = once(() => (sources.length > 0 ? readBase?.().table?.children : undefined))

  const [inherited] = wholes.map((whole) => inheritedRows(context, whole, base() ?? []))
  const found = wholes.length > 1 ? combine(context, name, wholes, readBase?.()) : (wholes[0] ?? readBase?.())
  if (found && readBase && wholes.length > 0 && isFromUsed(context, name)) {
    const file = await context.resource(name, { beneath: true, without: 'used' })
    const game = file && readXtbl(file.bytes, file.path, 'game')
    for (const whole of wholes) for (const warning of hiddenChanges(whole, readBase(), game)) context.report(warning)
  }
  if (!found && patches.length === 0) return undefined
  const document = found ?? readXtbl(Buffer.from('<Table></Table>'), name, 'game')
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
