import { readBinary } from './binary/reader.ts'
import { writeBinary } from './binary/writer.ts'
import { sameValues } from './diff.ts'
import { findField, type GffField, type GffStruct } from './model.ts'
import { applyModuleSettings, type ModuleSettings, setField } from './module-info.ts'
import type { TextOptions } from './options.ts'

/** Holds the fields that the `module` settings replace. */
const SET_FIELDS: readonly string[] = ['Mod_Name', 'Mod_Description', 'Mod_MinGameVer', 'Mod_HakList', 'Mod_CustomTlk']

/**
 * Turns a packed module.ifo back into its source. Both are binary. What the build itself put there is no edit: if
 * nothing else differs the result is `source`, and otherwise the config's name and the like are taken out again.
 * `areas` are those in the same archive, without their extension.
 */
export function restoreModuleInfo(
  packed: Buffer,
  source: Buffer,
  settings: ModuleSettings,
  areas: ReadonlySet<string>,
  options: TextOptions,
): Buffer {
  const [theirs, ours, built] = [readBinary(packed), readBinary(source), readBinary(source)]
  applyModuleSettings(built.root, settings, options)
  const list = findField(theirs.root, 'Mod_Area_list', 'list')
  if (list && settings.areaList !== 'keep') {
    const listed = new Set(findField(ours.root, 'Mod_Area_list', 'list')?.value.map(areaName))
    if (list.value.map(areaName).every((name: string): boolean => areas.has(name) || listed.has(name))) {
      setField(built.root, list)
    }
  }
  if (sameValues(writeBinary(built), packed, options)) return source

  for (const label of SET_FIELDS) {
    const [their, our, set] = [theirs, ours, built].map(({ root }): GffField | undefined => {
      return root.fields.find((field: GffField): boolean => field.label === label)
    })
    if (our && JSON.stringify(their?.value) === JSON.stringify(set?.value)) setField(theirs.root, our)
  }
  return writeBinary(theirs)
}

function areaName(item: GffStruct): string {
  return findField(item, 'Area_Name', 'resref')?.value.toLowerCase() ?? ''
}
