import { stringify } from 'yaml'
import { presentFields, type Shape, type Written, type WrittenDocument, type WrittenFields } from './document.ts'

export { parseYaml } from '@modbuild/io'

export function writeYaml({ settings, records }: WrittenDocument, shape: Shape): string {
  const plain = (fields: WrittenFields): Record<string, unknown> =>
    Object.fromEntries(
      presentFields(fields).map(([key, value]: [string, Written]): [string, unknown] => [
        key,
        typeof value === 'string' ? value : JSON.parse(value.bare),
      ]),
    )
  // Block scalars cannot keep every run of spaces and line ends.
  return stringify(
    { ...plain(settings), [shape.list]: records.map(plain) },
    { lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true },
  )
}
