// Gives the options that read one file. Only a blueprint in YAML needs more than the settings, and only it loads more code.
import type { ComparedFile, FormatContext } from '@modbuild/contract'
import { inFile } from '@modbuild/games'
import { lazyPartialBlueprint } from './module-links.cjs'
import { yamlBlueprintOf } from './names.ts'
import { type GffSettings, type TextOptions, textOptions } from './options.ts'

export async function optionsToRead({ path, bytes }: ComparedFile, context: FormatContext): Promise<TextOptions> {
  const [resource, options] = [yamlBlueprintOf(path), textOptions(context)]
  if (resource === undefined) return options
  const { openBlueprint } = await import('./blueprint/blueprint.ts')
  return inFile(path, () => openBlueprint({ resource, bytes }, options, context.lookup))
}

/** With these, the fields that a source states have their places. What a blueprint inherits is left out, and a label is row 0. */
export function optionsToLocate(path: string, settings: GffSettings): TextOptions {
  const [resource, options] = [yamlBlueprintOf(path), textOptions(settings)]
  return resource === undefined ? options : { ...options, blueprint: lazyPartialBlueprint(resource) }
}
