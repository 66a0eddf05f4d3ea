import type { Encoding } from '@modbuild/io'
import { readGff } from './convert.ts'
import { findField, type Gff, type GffStruct } from './model.ts'
import { formOf } from './names.ts'
import { textOptions } from './options.ts'
import { compileUsualJson } from './text/compiler.ts'
import type { ReadListener } from './text/value-reader.ts'

/** Gives the haks of a module.ifo in any form, strongest first: in lower case and without `.hak`. */
export function hakList(bytes: Uint8Array, fileName: string): string[] {
  // Nearly every build asks, and the way through the binary form takes a third of the time.
  const usual =
    formOf(fileName) === 'json' && compileUsualJson(bytes, textOptions({ encoding: 'utf-8', lenient: true }))
  const { root } = usual ? readGff(usual) : readInAnyEncoding(bytes, fileName)
  // Old modules have no list, and name their one hak in the root.
  const entries = findField(root, 'Mod_HakList', 'list')?.value ?? [root]
  return entries
    .map((entry: GffStruct): string => findField(entry, 'Mod_Hak', 'cexostring')?.value.toLowerCase() ?? '')
    .filter((name: string): boolean => name !== '')
}

/**
 * Hak names are ASCII, so the mod's code page need not be known: any that holds the other strings will do.
 * Faults that nasher lets pass are for the task that builds the file to report.
 */
export function readInAnyEncoding(
  bytes: Uint8Array,
  fileName: string,
  listener: ReadListener = { resolve: () => 0 },
): Gff {
  const options = textOptions({ encoding: 'utf-8', lenient: true })
  return readGff(bytes, formOf(fileName), { ...options, languageEncoding: (): Encoding => options.encoding }, listener)
}
