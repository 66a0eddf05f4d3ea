import { fileNameOf } from '@modbuild/contract'
import { ALL_GFF_EXTENSIONS } from '@modbuild/games'

export type GffForm = 'binary' | 'json' | 'xml' | 'nwnt' | 'talk' | 'yaml'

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
  const resource = form === 'binary' ? name : name.slice(0, name.lastIndexOf('.'))
  const dot = resource.lastIndexOf('.')
  const extension = resource.slice(dot + 1)
  if (form === 'talk' && extension !== 'dlg') return undefined
  if (form === 'yaml' && !hasYamlForm(extension)) return undefined
  return dot > 0 && ALL_GFF_EXTENSIONS.has(extension) ? { resource, extension, form } : undefined
}

/** These are the blueprints, and the journal, which is written and read as one. */
export const YAML_TYPES: readonly string[] = ['jrl', 'utc', 'utd', 'ute', 'uti', 'utm', 'utp', 'uts', 'utt', 'utw']

export function hasYamlForm(extension: string): boolean {
  return YAML_TYPES.includes(extension)
}

/** Gives the resource that a file such as `goblin.utc.yaml` stands for. */
export function yamlBlueprintOf(path: string): string | undefined {
  return /\.ya?ml$/i.test(path) ? parseGffName(path)?.resource : undefined
}

export const MODULE_INFO = 'module.ifo'

const PATCH = /^(.+?\.(\w+))\.(?:.+\.)?patch\.(?:ya?ml|json)$/

/** Dragon Age's tables and talk tables are GFF files too, but they have formats of their own. */
export function isPlainGff(extension: string | undefined): boolean {
  return extension !== undefined && extension !== 'gda' && extension !== 'tlk' && ALL_GFF_EXTENSIONS.has(extension)
}

/** Gives the resource that a file such as `goblin.utc.patch.yaml` or `goblin.utc.loot.patch.json` patches. */
export function patchedResource(path: string): string | undefined {
  const [, resource, extension] = (/\.patch\./i.test(path) && PATCH.exec(fileNameOf(path))) || []
  return isPlainGff(extension) ? resource : undefined
}

/** Goes by the last extension alone. Any extension but those of the text forms means binary. */
export function formOf(path: string): GffForm {
  const extension = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
  if (extension === 'yaml' || extension === 'yml') return 'yaml'
  return extension === 'json' || extension === 'xml' || extension === 'nwnt' || extension === 'talk'
    ? extension
    : 'binary'
}
