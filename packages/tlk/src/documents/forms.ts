import { SourceText } from '@modbuild/contract'
import { decodeText, type Encoding, type Sheet, type SheetForm } from '@modbuild/io'
import type { TextForm } from '../names.ts'
import { withoutIgnored } from '../nasher-json.ts'
import type { Document, ReadContext, Shape, WrittenDocument } from './document.ts'

/** Loads only the parser of the file's form. A sheet that was not saved as Unicode is read in `fallback`. */
export async function readDocument(bytes: Uint8Array, context: ReadContext, fallback: Encoding): Promise<Document> {
  const { form, findings, file } = context
  if (form === 'xml') return (await import('./xml.ts')).readXml(bytes, context)
  if (form === 'json' || form === 'yaml') {
    // nwn_tlk writes raw the bytes of a colour code that the code page has no character for.
    const source = new SourceText(decodeText(bytes, { keepStrayBytes: form === 'json' }))
    let root =
      form === 'json'
        ? (await import('@modbuild/io')).parseJson(source, undefined, (each) => findings.add({ ...each, file }))
        : (await import('@modbuild/io')).parseYaml(source)
    if (context.isLenient) {
      root = withoutIgnored(root, (message, { offset, length }): void =>
        findings.warn('tlk/unknown-key', message, { file, ...source.place(offset, length) }),
      )
    }
    return (await import('./tree.ts')).readTree(root, source, context)
  }
  return (await import('./sheet.ts')).readSheet(await openSheet(bytes, context, fallback), context)
}

export async function openSheet(bytes: Uint8Array, context: ReadContext, fallback: Encoding): Promise<Sheet> {
  const { form, resource, shape, findings, file } = context
  const stem = resource.replace(/\..*/, '')
  return (await import('@modbuild/io')).readSheetFile(bytes, form as SheetForm, {
    fallback,
    sheetNames: [resource, stem],
    onGuessedSheet(taken: string): void {
      const message = `The workbook has several sheets, and "${taken}" is the one read`
      findings.warn(`${shape.kind}/which-sheet`, message, { file }, `Name the right one "${stem}".`)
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
