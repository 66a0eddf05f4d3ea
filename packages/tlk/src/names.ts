export type TextForm = 'json' | 'yaml' | 'xml' | 'csv' | 'tsv' | 'xlsx'

export type FileForm = 'binary' | TextForm

export interface TextFileName {
  /** This is the name in lower case, without folders or the text form's extension, as in `lantern.tlk`. */
  readonly resource: string
  readonly kind: 'tlk' | 'ssf'
  readonly form: FileForm
}

const NAME = /([^/\\]+\.(tlk|ssf))(?:\.(?:json|ya?ml|xml|csv|tsv|xlsx))?$/

/** Says what a file's name says that it is, if it is a talk table or a sound set at all. */
export function parseTextFileName(path: string): TextFileName | undefined {
  const [, resource, kind] = (/\.(tlk|ssf)/i.test(path) && NAME.exec(path.toLowerCase())) || []
  return resource === undefined ? undefined : { resource, kind: kind as TextFileName['kind'], form: formOf(path) }
}

const PATCH = /([^/\\]+?\.(?:tlk|ssf))\.(?:[^/\\]+\.)?patch\.(?:json|ya?ml|xml|csv|tsv|xlsx)$/

/** Gives the resource that a file such as `dialog.tlk.patch.yaml` or `dialog.tlk.typos.patch.csv` patches. */
export function patchedResource(path: string): string | undefined {
  return /\.patch\./i.test(path) ? PATCH.exec(path.toLowerCase())?.[1] : undefined
}

/** Goes by the last extension alone. Any extension but those of the text forms means binary. */
export function formOf(path: string): FileForm {
  const extension = /\.(json|ya?ml|xml|csv|tsv|xlsx)$/.exec(path.toLowerCase())?.[1] ?? 'binary'
  return extension === 'yml' ? 'yaml' : (extension as FileForm)
}
