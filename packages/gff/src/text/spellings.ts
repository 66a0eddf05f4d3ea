import { GFF_TYPES, type GffType } from '../model.ts'

/** Gives each type's name as an element of XML, and after the `$` of NWNT. JSON uses the keys themselves. */
export const SPELLINGS: Readonly<Record<GffType, { readonly xml: string; readonly nwnt: string }>> = {
  byte: { xml: 'byte', nwnt: 'Byte' },
  char: { xml: 'char', nwnt: 'Char' },
  word: { xml: 'uint16_t', nwnt: 'Word' },
  short: { xml: 'sint16', nwnt: 'Short' },
  dword: { xml: 'uint32_t', nwnt: 'Dword' },
  int: { xml: 'sint32', nwnt: 'Int' },
  dword64: { xml: 'uint64_t', nwnt: 'Dword64' },
  int64: { xml: 'sint64', nwnt: 'Int64' },
  float: { xml: 'float', nwnt: 'Float' },
  double: { xml: 'double', nwnt: 'Double' },
  cexostring: { xml: 'exostring', nwnt: 'CExoString' },
  resref: { xml: 'resref', nwnt: 'ResRef' },
  cexolocstring: { xml: 'locstring', nwnt: 'CExoLocString' },
  void: { xml: 'data', nwnt: 'Void' },
  struct: { xml: 'struct', nwnt: 'Struct' },
  list: { xml: 'list', nwnt: 'List' },
  orientation: { xml: 'orientation', nwnt: 'Orientation' },
  vector: { xml: 'vector', nwnt: 'Vector' },
  strref: { xml: 'strref', nwnt: 'StrRef' },
}

/** Lists the types' names in one form, in the order of their ids. */
export function typeNames(form: 'xml' | 'nwnt'): string[] {
  return GFF_TYPES.map((type: GffType): string => SPELLINGS[type][form])
}

/** Releases of xoreos-tools up to 0.0.6 leave out the `_t`. */
export const ELEMENT_TYPES: ReadonlyMap<string, GffType> = new Map(
  GFF_TYPES.flatMap((type: GffType): [string, GffType][] => [
    [SPELLINGS[type].xml, type],
    [SPELLINGS[type].xml.replace(/_t$/, ''), type],
  ]),
)

/** We add this to NWNT. It follows the key of a string that the form's escapes cannot spell. */
export const BASE64_MARK = ':base64'
