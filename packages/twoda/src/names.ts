/** `plain` is the game's own file, whether text or binary. */
export type TableFileForm = 'plain' | 'csv' | 'tsv' | 'xlsx' | 'yaml'

/** YAML is only for patches. */
export type WholeForm = Exclude<TableFileForm, 'yaml'>

export interface TableName {
  /** This is the table's name in lower case, such as `baseitems.2da`. */
  readonly resource: string
  readonly form: TableFileForm
  readonly isPatch: boolean
}

const WHOLE = /^(.+\.(?:2da|gda))(?:\.(csv|tsv|xlsx))?$/
const PATCH = /^(.+?\.(?:2da|gda))\.(?:.+\.)?patch\.(csv|tsv|xlsx|yaml|yml)$/

/** Says what a file's name says that it is, if it is a table or a patch at all. */
export function parseTableName(path: string): TableName | undefined {
  if (!/\.(2da|gda)/i.test(path)) return undefined
  const name = path.slice(path.search(/[^/\\]*$/)).toLowerCase()
  const patch = PATCH.exec(name)
  const [, resource, form = 'plain'] = patch ?? WHOLE.exec(name) ?? []
  if (resource === undefined) return undefined
  return { resource, form: form === 'yml' ? 'yaml' : (form as TableFileForm), isPatch: patch !== null }
}

/** Gives the form of a file outside a project, where `items.csv` will do for `items.2da.csv`. */
export function tableFormOf(path: string): WholeForm | undefined {
  const name = parseTableName(path)
  if (name) return name.isPatch ? undefined : (name.form as WholeForm)
  if (/\.(tlk|ssf)\.\w+$/i.test(path)) return undefined
  return /\.(csv|tsv|xlsx)$/.exec(path.toLowerCase())?.[1] as WholeForm | undefined
}
