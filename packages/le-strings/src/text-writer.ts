import { InputError } from '@modbuild/contract'
import { escapeXmlAttribute, escapeXmlText, guardCell, quoteText, writeCsv, xmlCanHold } from '@modbuild/io'
import { LANGUAGES, type StringsForm } from './names.ts'
import { CXT_KEY, DELETE_MARK, type Entry, isHashKey } from './text-reader.ts'

type Pair = Pick<Entry, 'key' | 'text' | 'isDeleted'>

function refuse(pairs: readonly Pair[], isUnfit: (text: string) => boolean, why: string): void {
  const unfit = pairs.find(({ text, isDeleted }) => !isDeleted && isUnfit(text))
  if (unfit)
    throw new InputError('strings/unfit-form', `The text of ${unfit.key} ${why}`, { hint: 'Convert to JSON or YAML.' })
}

/** The order is kept, since the bytes of a table follow from it. */
export function writeTexts(
  entries: readonly Pair[],
  form: Exclude<StringsForm, 'binary'>,
  language: string,
  gameName?: string,
): string {
  const pairs = entries.map((pair): Pair => (pair.isDeleted ? { ...pair, key: pair.key + DELETE_MARK } : pair))
  if (form === 'csv') {
    const isLost = (text: string): boolean => text === '' || text.includes('\r')
    refuse(pairs, isLost, 'is empty or has a carriage return, which CSV would lose')
    const rows = pairs.map(({ key, text }) => [guardCell(key), guardCell(text)])
    return writeCsv([['key', language.toUpperCase()], ...rows])
  }
  if (form === 'cxt') {
    const unnamed = pairs.find(({ key }) => isHashKey(key) || !CXT_KEY.test(`[${key}]`))
    if (unnamed) refuse([unnamed], () => true, 'has a key that a .cxt file cannot hold')
    const isLost = (text: string): boolean => {
      const lines = text.split('\n')
      const endsBlank = text !== '' && lines.at(-1)?.trim() === ''
      return text.includes('\r') || endsBlank || lines.some((line) => CXT_KEY.test(line))
    }
    refuse(pairs, isLost, 'has a line that a .cxt file would lose, or take for a key')
    return pairs.map(({ key, text }) => `[${key}]\n${text}\n`).join('\n')
  }
  if (form === 'xml') {
    refuse(pairs, (text) => !xmlCanHold(text), 'has a control character, which XML cannot hold')
    const lines = pairs.map(({ key, text }): string => {
      const attribute = isHashKey(key) ? `Hash="${key.slice(2)}"` : `Name="${escapeXmlAttribute(key)}"`
      return `\t<String ${attribute}>${escapeXmlText(text)}</String>\n`
    })
    const root = `<Strings Language="${LANGUAGES[language]}" Game="${gameName}">`
    return `<?xml version="1.0" encoding="utf-8"?>\n${root}\n${lines.join('')}</Strings>\n`
  }
  if (pairs.length === 0) return '{}\n'
  const lines = pairs.map(({ key, text }) => `${quoteText(key)}: ${quoteText(text)}`)
  return form === 'yaml' ? `${lines.join('\n')}\n` : `{\n  ${lines.join(',\n  ')}\n}\n`
}
