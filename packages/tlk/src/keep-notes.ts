import { DiagnosticList, type KeptNotes } from '@modbuild/contract'
import { modEncodings } from '@modbuild/games'
import { decodeText, type Sheet, type SheetOutline, type SheetRow, withNotesOf } from '@modbuild/io'
import { matchKey, type Shape, SSF_SHAPE, TLK_SHAPE } from './documents/document.ts'
import { openSheet } from './documents/forms.ts'
import { isComment, partsOf, settingIn } from './documents/sheet.ts'
import { parseTextFileName } from './names.ts'
import { encodingOf, type TextSettings } from './options.ts'
import { readTlkSource } from './read-source.ts'

const NOTE_KEY = String.raw`(?:__\w*|comments?|notes?)`
/** Finds the comments and note keys of each form. Quoted texts are matched too, so that nothing in them counts. */
const NOTES = {
  json: new RegExp(String.raw`(\/[/*]|"(?:#[^"]*|name|${NOTE_KEY})"\s*:)|"(?:[^"\\]+|\\.){0,65535}"`, 'gi'),
  yaml: new RegExp(String.raw`((?<!\S)#|"#[^"\n]*":|\b${NOTE_KEY}:)|"(?:[^"\\\n]+|\\.){0,65535}"`, 'gi'),
  xml: new RegExp(String.raw`(<!--|\s${NOTE_KEY}=)`, 'gi'),
} as const

/** Gives `printed`, which was made from a talk table or a sound set, the notes of `source`, which it will replace. */
export async function keepTextNotes(
  source: Uint8Array,
  printed: Uint8Array,
  fileName: string,
  settings: TextSettings = {},
): Promise<KeptNotes> {
  const { resource = '', kind, form = 'binary' } = parseTextFileName(fileName) ?? {}
  if (form === 'binary') return { bytes: printed, lost: [] }
  if (form === 'json' || form === 'yaml' || form === 'xml') {
    const matches = [...decodeText(source, { keepStrayBytes: true }).matchAll(NOTES[form])]
    return { bytes: printed, lost: matches.some(([, note]) => note) ? ['the comments and notes'] : [] }
  }
  const shape = kind === 'tlk' ? TLK_SHAPE : SSF_SHAPE
  const context = { form, resource, settings, shape, findings: new DiagnosticList() }
  // A sheet that is not Unicode is in the code page of the language that it names.
  const own = kind === 'tlk' && encodingOf(await readTlkSource(source, context), settings)
  const fallback = own && own.name !== 'utf-8' ? own : modEncodings(settings).fallback
  const outline = async (bytes: Uint8Array): Promise<SheetOutline | undefined> =>
    outlineOf(await openSheet(bytes, context, fallback), shape)
  const [old, fresh] = [await outline(source), await outline(printed)]
  return old && fresh ? withNotesOf(old, source, inOrderOf(old, fresh), form) : { bytes: printed, lost: [] }
}

/** The CSV of nwn_tlk has no column names, and so no notes and no outline. */
function outlineOf(sheet: Sheet, shape: Shape): SheetOutline | undefined {
  const { rows, top, names } = partsOf(sheet, shape)
  if (top < 0) return undefined
  const columns = names.map((name: string): string | undefined => matchKey(name, shape.keys, shape))
  const [idAt, nameAt] = [columns.indexOf('id'), columns.indexOf(shape.nameKey)]
  const entries = rows.slice(top + 1).filter((row: SheetRow): boolean => !isComment(row, columns, shape))
  const identities = entries.map((row: SheetRow): [SheetRow, (string | undefined)[]] => {
    const [id, name] = [row.cells[idAt]?.trim(), row.cells[nameAt]?.trim()]
    return [row, [id ? String(Number(id)) : undefined, name?.toLowerCase() || undefined]]
  })
  const isSetting = (row: SheetRow): boolean => matchKey(settingIn(row)[0], shape.settings, shape) !== undefined
  const settings = rows.slice(0, top).filter(isSetting)
  return { sheet, settings, heading: rows[top], columns, identities: new Map(identities) }
}

/** The order of the columns means nothing here, so the author's order and spelling stay. */
function inOrderOf(old: SheetOutline, fresh: SheetOutline): SheetOutline {
  const columns = [...new Set([...old.columns, ...fresh.columns])].filter((key): key is string => key !== undefined)
  const positions = columns.map((key: string): number => fresh.columns.indexOf(key))
  const reorder = ({ line, cells }: SheetRow): SheetRow => ({ line, cells: positions.map((at) => cells[at] ?? '') })
  const names = columns.map((key: string): string => old.heading.cells[old.columns.indexOf(key)] ?? key)
  const identities = new Map(Array.from(fresh.identities, ([row, ways]) => [reorder(row), ways] as const))
  return { ...fresh, heading: { line: fresh.heading.line, cells: names }, columns, identities }
}
