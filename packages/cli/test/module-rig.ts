import { NONE, parseGffName, writeGff } from '@modbuild/gff'
import { zipSync } from 'fflate'

const typed = (type) => (value) => ({ type, value })
export const [resref, dword, word, float, bytes] = ['resref', 'dword', 'word', 'float', 'void'].map(typed)
export const named = (text) => ({ type: 'cexolocstring', value: { strref: NONE, texts: [{ language: 0, text }] } })

/** A string is a cexostring, a number an int and an array a list. */
function struct(fields, id = 0) {
  const typedOf = (value) => {
    if (Array.isArray(value)) return { type: 'list', value: value.map((item) => struct(item)) }
    return value.type ? value : { type: typeof value === 'string' ? 'cexostring' : 'int', value }
  }
  return { id, fields: Object.entries(fields).map(([label, value]) => ({ label, ...typedOf(value) })) }
}

/** Writes each plain object as the GFF file that its path names. */
export function files(all) {
  const print = (path, fields) => {
    const { extension, form } = parseGffName(path)
    return writeGff({ fileType: `${extension.toUpperCase()} `, version: 'V3.2', root: struct(fields, NONE) }, form)
  }
  return Object.fromEntries(
    Object.entries(all).map(([path, content]) => [
      path,
      content.constructor === Object ? print(path, content) : content,
    ]),
  )
}

export const zip = (all) =>
  zipSync(Object.fromEntries(Object.entries(files(all)).map(([path, content]) => [path, Buffer.from(content)])))
export const moduleInfo = (area, more = {}) => ({
  Mod_Entry_Area: resref(area),
  Mod_Area_list: [{ Area_Name: resref(area) }],
  ...more,
})
