import { fileNameOf } from '@modbuild/contract'
import { ALL_GFF_EXTENSIONS } from '@modbuild/games'

export type GffForm = 'binary' | 'json' | 'xml' | 'nwnt'

export interface GffName {
  /** This is the name in lower case, without folders or the text form's extension, as in `goblin.utc`. */
  readonly resource: string
  /** This is the extension of the resource, such as `utc`. */
  readonly extension: string
  readonly form: GffForm
}

/** Says what a file's name says that it is, if it is GFF at all. */
export function parseGffName(path: string): GffName | undefined {
  const name = fileNameOf(path.replaceAll('\\', '/'))
  const form = formOf(name)
  const resource = form === 'binary' ? name : name.slice(0, -form.length - 1)
  const dot = resource.lastIndexOf('.')
  const extension = resource.slice(dot + 1)
  return dot > 0 && ALL_GFF_EXTENSIONS.has(extension) ? { resource, extension, form } : undefined
}

/** Goes by the last extension alone. Any extension but those of the three text forms means binary. */
export function formOf(path: string): GffForm {
  const extension = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
  return extension === 'json' || extension === 'xml' || extension === 'nwnt' ? extension : 'binary'
}
