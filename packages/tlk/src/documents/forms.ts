import { SourceText } from '@modbuild/contract'
import { decodeText, type Encoding, type Sheet, type SheetForm } from '@modbuild/io'
import type { TextForm } from '../names.ts'
import { withoutIgnored } from '../nasher-json.ts'
import type { Document, Reading, Shape, WrittenDocument } from './document.ts'

export interface SheetChoices {
  /** For a sheet that was not saved as Unicode. */
  readonly fallback: Encoding
  /** The resource's, which picks one of a workbook's sheets. */
  readonly name: string
}

/** Each form's parser is loaded only for a file in that form. */
export async function readDocument(
  bytes: Uint8Array,
  form: TextForm,
  reading: Reading,
  choices: SheetChoices,
): Promise<Document> {
  const { findings, file } = reading
  if (form === 'xml') return (await import('./xml.ts')).readXml(bytes, reading)
  if (form === 'json' || form === 'yaml') {
    // nwn_tlk writes raw the bytes of a colour code that the code page has no character for.
    const source = new SourceText(decodeText(bytes, { keepStrayBytes: form === 'json' }))
    let root =
      form === 'json'
        ? (await import('@modbuild/io')).parseJson(source, undefined, (each) => findings.add({ ...each, file }))
        : (await import('./yaml.ts')).parseYaml(source)
    if (reading.isLenient) {
      root = withoutIgnored(root, (message, { offset }): void =>
        findings.warn('tlk/unknown-key', message, { file, ...source.locate(offset) }),
      )
    }
    return (await import('./tree.ts')).readTree(root, source, reading)
  }
  return (await import('./sheet.ts')).readSheet(await openSheet(bytes, form, reading, choices), reading)
}

export async function openSheet(
  bytes: Uint8Array,
  form: SheetForm,
  { shape, findings, file }: Reading,
  { fallback, name }: SheetChoices,
): Promise<Sheet> {
  const stem = name.replace(/\..*/, '')
  return (await import('@modbuild/io')).readSheetFile(bytes, form, {
    fallback,
    sheetNames: [name, stem],
    onGuessedSheet(taken: string): void {
      findings.warn(
        `${shape.kind}/which-sheet`,
        `The workbook has several sheets, and "${taken}" is the one read`,
        { file },
        `Name the right one "${stem}".`,
      )
    },
  })
}

export async function writeDocument(document: WrittenDocument, form: TextForm, shape: Shape): Promise<Uint8Array> {
  if (form === 'xml') return Buffer.from((await import('./xml.ts')).writeXml(document, shape))
  if (form === 'json') return Buffer.from((await import('./tree.ts')).writeJson(document, shape))
  if (form === 'yaml') return Buffer.from((await import('./yaml.ts')).writeYaml(document, shape))
  const rows = (await import('./sheet.ts')).sheetRows(document, shape)
  return (await import('@modbuild/io')).writeSheetFile(rows, form)
}
