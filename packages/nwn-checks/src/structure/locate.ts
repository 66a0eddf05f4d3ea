import {
  type LocateRequest,
  type MentionPlace,
  type Place,
  type SourceFile,
  SourceText,
  unlessFaulty,
} from '@modbuild/contract'
import { formOf, type GffField, optionsToLocate, parseGffName, readGff } from '@modbuild/gff'
import type { Found } from './review.ts'
import { reviewTree } from './scanner.ts'

/** Matches the file's type in each text form. */
const FILE_TYPE = /(?<=data_type"?\s*[:=]\s*"?|<gff3[^>]*\stype=["'])\w+/i

/** The source is reviewed as the built file was. So each mention turns up again, and this time with its field. */
export function locateStructure(file: SourceFile, { resource, wanted, settings }: LocateRequest): MentionPlace[][] {
  if (parseGffName(file.path)?.resource !== resource) return []
  const [form, places] = [formOf(file.path), new Map<GffField, Place>()]
  const gff = unlessFaulty(() =>
    readGff(file.bytes, form, optionsToLocate(file.path, settings), { places, resolve: () => 0 }),
  )
  const all = gff ? reviewTree(gff, resource) : []
  const source = SourceText.of(form === 'binary' ? Buffer.alloc(0) : file.bytes)
  const placeOf = ({ field, isAboutLabel }: Found): MentionPlace => {
    if (!field) {
      const type = FILE_TYPE.exec(source.text)
      return type ? source.framedPlace(type.index, type[0].length) : {}
    }
    const place = places.get(field)
    if (place?.line === undefined) return { field: field.label }
    const label = isAboutLabel ? labelNear(source, field.label, source.offsetOf(place.line, place.column ?? 1)) : -1
    if (label >= 0) return source.framedPlace(label, field.label.length)
    return { ...place, frame: source.frame(place.line, place.column) }
  }
  return wanted.map(([kind, name]): MentionPlace[] => {
    const found = all.find((one: Found): boolean => one.kind === kind && one.name === name)
    return found ? [placeOf(found)] : []
  })
}

/** A label stands shortly before its value, or in XML inside the tag that starts there. It gives -1 if it does not. */
function labelNear({ text }: SourceText, label: string, offset: number): number {
  const tagEnd = text[offset] === '<' ? text.indexOf('>', offset) : offset
  const start = Math.max(0, offset - 300)
  const before = text.slice(start, Math.max(offset, tagEnd))
  const at = Math.max(...[`"${label}"`, `'${label}'`].map((word) => before.lastIndexOf(word)))
  if (at >= 0) return start + at + 1
  return before.includes(`${label}$`) ? start + before.lastIndexOf(`${label}$`) : -1
}
