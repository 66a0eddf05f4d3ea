import { ALL_GFF_EXTENSIONS } from '@modbuild/games'

export type GffForm = 'binary' | 'json' | 'xml' | 'nwnt'

export interface GffName {
  /** In lower case, without folders or the text form's extension: `goblin.utc`. */
  readonly resource: string
  /** The resource's: `utc`. */
  readonly extension: string
  readonly form: GffForm
}

/** What a file's name says that it is, if it is GFF at all. */
export function parseGffName(path: string): GffName | undefined {
  const name = baseName(path)
  const form = formOf(name)
  const resource = form === 'binary' ? name : name.slice(0, -form.length - 1)
  const dot = resource.lastIndexOf('.')
  const extension = resource.slice(dot + 1)
  return dot > 0 && ALL_GFF_EXTENSIONS.has(extension) ? { resource, extension, form } : undefined
}

/** By the last extension alone: any but the three of the text forms means binary. */
export function formOf(path: string): GffForm {
  const extension = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
  return extension === 'json' || extension === 'xml' || extension === 'nwnt' ? extension : 'binary'
}

function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).toLowerCase()
}
