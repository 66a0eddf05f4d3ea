import { InputError } from '@modbuild/contract'
import { escapeXmlAttribute, escapeXmlText, guardCell, writeCsv, xmlCanHold } from '@modbuild/io'
import { LANGUAGES, type StringsForm } from './names.ts'
import { CXT_KEY, type Entry, isHashKey } from './text-reader.ts'

type Pair = Pick<Entry, 'key' | 'text'>

/** Quotes for both JSON and YAML. YAML takes no raw control characters, and some readers take no separators. */
function quote(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escaped)
}

function refuse(pairs: readonly Pair[], isUnfit: (text: string) => boolean, why: string): void {
  const unfit = pairs.find(({ text }) => isUnfit(text))
  if (unfit)
    throw new InputError('strings/unfit-form', `The text of ${unfit.key} ${why}`, { hint: 'Convert to JSON or YAML.' })
}

/** The order is kept, since the bytes of a table follow from it. */
export function writeTexts(
  pairs: readonly Pair[],
  form: Exclude<StringsForm, 'binary'>,
  language: string,
  gameName?: string,
): string {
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
  const lines = pairs.map(({ key, text }) => `${quote(key)}: ${quote(text)}`)
  return form === 'yaml' ? `${lines.join('\n')}\n` : `{\n  ${lines.join(',\n  ')}\n}\n`
}
