import { fileToPatch } from '@modbuild/changes'
import { chooseSource, type Diagnostic, DiagnosticList, type TaskContext, unlessFaulty } from '@modbuild/contract'
import { inFile, type NamedNumbers, NameLookup } from '@modbuild/games'
import { applyToTable, changesOfPatches } from './changes/read-patch.ts'
import { tableTree } from './changes/tree.ts'
import { readTable, writeTable } from './codec.ts'
import type { Column, Table } from './model.ts'
import { parseTableName, type TableName } from './names.ts'
import { type TableOptions, tableOptions } from './options.ts'
import { RowNumbers } from './row-numbers.ts'
import type { CellContext } from './source/cells.ts'
import { COPY_OF, isRowName, type SourceColumn, type SourceRow, type TableSource } from './source/table-source.ts'
import { checkColumns, wholeTable } from './source/whole-table.ts'

interface Part extends TableName {
  readonly path: string
}

/** Builds one table from all of the target's sources for it, and gives its named rows. */
export async function buildTable(context: TaskContext, resource: string): Promise<NamedNumbers | undefined> {
  const parts = context
    .sources(resource)
    .map((path: string): Part => ({ ...(parseTableName(path) as TableName), path }))
  const build = new TableBuild(context, resource)
  const whole = chooseWhole(context, parts)
  const patches = parts.filter(({ isPatch }: Part): boolean => isPatch)
  if (whole?.form !== 'plain' || patches.length > 0) return build.merge(whole, patches)
  build.copy(whole.path)
  return undefined
}

function chooseWhole(context: TaskContext, parts: readonly Part[]): Part | undefined {
  const paths = parts.flatMap(({ isPatch, path }: Part): string | [] => (isPatch ? [] : path))
  // nasher packs the plain file and knows no other, so a sheet that lies beside one must not displace it.
  const givesWay = (path: string): boolean =>
    context.setting('plainFormsWin') === true && parseTableName(path)?.form !== 'plain'
  const chosen = chooseSource(context, parts[0].resource, paths, givesWay)
  return parts.find(({ path }: Part): boolean => path === chosen)
}

class TableBuild {
  readonly #context: TaskContext
  readonly #resource: string
  readonly #options: TableOptions
  readonly #findings: DiagnosticList

  constructor(context: TaskContext, resource: string) {
    this.#context = context
    this.#resource = resource
    this.#options = tableOptions(resource, { game: context.setting('game'), encoding: context.setting('encoding') })
    this.#findings = new DiagnosticList((finding: Diagnostic): void => context.report(finding))
  }

  /** The game's own format is packed as it is, whatever is wrong with it. */
  copy(path: string): void {
    const { bytes } = this.#context.read(path)
    this.#context.emitFile(this.#resource, path)
    const warn = (fault: Diagnostic): void => this.#context.report({ ...fault, file: path, severity: 'warning' })
    unlessFaulty(() => readTable(bytes, this.#options, this.#findings, path), warn)
  }

  async merge(whole: Part | undefined, patchParts: readonly Part[]): Promise<NamedNumbers | undefined> {
    const lookup = new NameLookup(this.#context)
    const findings = this.#findings
    const cells: CellContext = { options: this.#options, findings, resolve: lookup.resolve }
    const patches: TableSource[] = []
    for (const part of patchParts) patches.push(await this.#source(part))

    let table: Table | undefined
    if (!whole) table = await this.#beneath(patchParts[0].path)
    else if (whole.form === 'plain') {
      const { bytes } = this.#context.read(whole.path)
      table = inFile(whole.path, (): Table => readTable(bytes, this.#options, findings, whole.path))
    } else {
      const source = await this.#source(whole)
      if (!source.rows.some(({ key }: SourceRow): boolean => isRowName(key))) table = wholeTable(source, cells)
      else {
        // Named rows have no position of their own, so such a table is a patch over an empty one.
        checkColumns(source.columns, cells)
        const own = source.columns.filter(({ name }: SourceColumn): boolean => name.toLowerCase() !== COPY_OF)
        const hasId = own.some(({ name }: SourceColumn): boolean => /^id$/i.test(name))
        const id: Column[] = this.#options.format === 'GDA' && !hasId ? [{ name: 'ID', type: 'int' }] : []
        table = { columns: [...id, ...own], rows: [], defaultValue: source.defaultValue }
        patches.unshift({ ...source, defaultValue: undefined })
      }
    }
    if (!table) return undefined

    const space = this.#resource
    let names: NamedNumbers['names'] = []
    if (patches.length > 0) {
      const numbers = new RowNumbers(patches, table, { ...cells, lock: this.#context, space })
      const base = tableTree(table, this.#options)
      table = applyToTable(base, changesOfPatches(base, patches, numbers.targetOf, cells), cells)
      names = numbers.names
    }
    if (!findings.hasErrors && lookup.isComplete) this.#context.emit(space, writeTable(table, this.#options))
    return { space, names }
  }

  async #source({ path, ...name }: Part): Promise<TableSource> {
    const { readSource } = await import('./source/read-source.ts')
    const { bytes } = this.#context.read(path)
    const sourceName = name as Parameters<typeof readSource>[1]
    return inFile(path, (): Promise<TableSource> => readSource(bytes, sourceName, this.#options, this.#findings, path))
  }

  /** What is wrong with someone else's table is not reported, unless it cannot be read at all. */
  async #beneath(patchPath: string): Promise<Table | undefined> {
    const file = await fileToPatch(this.#context, this.#resource, patchPath, '2da/no-base', this.#findings)
    return file && inFile(file.path, (): Table => readTable(file.bytes, this.#options))
  }
}
