import { stringify } from 'yaml'
import { presentFields, type Shape, type WrittenDocument, type WrittenFields } from './document.ts'

export function writeYaml({ settings, records }: WrittenDocument, shape: Shape): string {
  const plain = (fields: WrittenFields): Record<string, unknown> =>
    Object.fromEntries(presentFields(fields).map(({ key, text, isBare }) => [key, isBare ? JSON.parse(text) : text]))
  // Block scalars cannot keep every run of spaces and line ends.
  const style = { lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true }
  return stringify({ ...plain(settings), [shape.list]: records.map(plain) }, style)
}
