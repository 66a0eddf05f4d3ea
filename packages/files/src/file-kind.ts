import { SourceText } from '@modbuild/contract'
import { readLocation } from './disk.ts'

const HEAD_BYTES = 2048

/** What a file's first bytes declare it to be: the root element of XML, a BioWare file type, or lcov. */
export function declaredKind(path: string): string | undefined {
  const head = SourceText.of(readLocation({ path, size: HEAD_BYTES }, path)).text
  const markup = head.replace(/<\?[^>]*>|<!--.*?-->/gs, '')
  const match = /^\s*(?:<!doctype\s+|<)([\w:-]+)/i.exec(markup) ?? /^(\w{3})[\w \t]\s*V\d\.\w/.exec(head)
  return match?.[1].toLowerCase() ?? (/^(TN|SF):/.test(head) ? 'lcov' : undefined)
}
