import { type FormatOptions, inFile } from '@modbuild/games'
import { withLoneBlueprint } from './blueprint/blueprint.ts'
import { checkTree } from './check-tree.ts'
import * as codec from './convert.ts'
import { type GffData, structData } from './data.ts'
import type { Gff } from './model.ts'
import { formOf, yamlBlueprintOf } from './names.ts'
import { textOptions } from './options.ts'

export type { FormatOptions } from '@modbuild/games'
export type { GffData, GffValue, LocalText } from './data.ts'
export type { Gff, GffField, GffStruct, GffType, LocString } from './model.ts'
export { findField } from './model.ts'

/** Reads V3.2 or V3.3. A name that ends in `.json`, `.xml`, `.nwnt`, `.talk` or `.yaml` means that text form. */
export function readGff(bytes: Uint8Array, fileName: string, options: FormatOptions = {}): Gff {
  return inFile(fileName, () =>
    codec.readGff(bytes, formOf(fileName), withLoneBlueprint(fileName, textOptions(options)), { warn: options.warn }),
  )
}

export function writeGff(gff: Gff, fileName: string, options: FormatOptions = {}): Buffer {
  checkTree(gff)
  return inFile(fileName, () =>
    codec.writeGff(gff, formOf(fileName), withLoneBlueprint(fileName, textOptions(options))),
  )
}

/** Converts as `modbuild convert` does. It is quicker than reading and writing, and takes Dragon Age's V4 too. */
export function convertGff(bytes: Uint8Array, fromName: string, toName: string, options: FormatOptions = {}): Buffer {
  if ([fromName, toName].some(yamlBlueprintOf)) return writeGff(readGff(bytes, fromName, options), toName, options)
  return inFile(fromName, () => codec.convertGff(bytes, fromName, toName, options))
}

/** Gives the values alone as JSON data, with text decoded. If two fields have one label, the first counts. */
export function gffData({ root }: Gff, options: FormatOptions = {}): GffData {
  return structData(root, textOptions(options))
}
