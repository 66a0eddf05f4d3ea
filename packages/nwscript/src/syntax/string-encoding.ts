import { isUtf8 } from 'node:buffer'
import { type Encoding, getEncoding, tryEncode } from '@modbuild/io'
import { diagnosticAt, type OffsetDiagnostic } from '../offset-diagnostic.ts'

/** Matches a colour code, which holds any three bytes and is passed over, or else a run of bytes outside ASCII. */
const RUN = /<c.{3}>|([\x80-\xff]+)/gs
const BYTE_ORDER_MARK = Buffer.from('\ufeff')
const CONVERT_HINT = 'set scripts.convertUtf8 to true (the flag is --convert-utf8) to convert it while compiling'

/**
 * Finds text in one file's strings that is not in the mod's encoding, and converts it if asked to. Comments never
 * reach the game, so they may hold anything. All text here has one byte in each character.
 */
export class StringEncoding {
  /** A file gets one diagnostic: its first error, or else its first warning. */
  problem: OffsetDiagnostic | undefined
  readonly #encoding: Encoding
  readonly #converts: boolean
  readonly #isAllUtf8: boolean
  readonly #hasMark: boolean

  constructor(bytes: Buffer, encoding: string, converts: boolean) {
    this.#encoding = getEncoding(encoding)
    this.#converts = converts
    this.#isAllUtf8 = isUtf8(bytes)
    this.#hasMark = BYTE_ORDER_MARK.equals(bytes.subarray(0, 3))
  }

  /** Gives the value of a string whose text starts at `offset`. Converted bytes are kept away from `unquote`. */
  value(text: string, offset: number, unquote: (text: string) => string): string {
    let [value, done] = ['', 0]
    for (const { 1: run, index } of text.matchAll(RUN)) {
      const converted = run && this.#convert(run, offset + index)
      if (!converted) continue
      value += unquote(text.slice(done, index)) + converted
      done = index + run.length
    }
    return value + unquote(text.slice(done))
  }

  /** Gives nothing if the bytes are to stay as they are. */
  #convert(run: string, start: number): string | undefined {
    const { name } = this.#encoding
    const report = (severity: OffsetDiagnostic['severity'], code: string, message: string, hint: string): undefined => {
      if (this.problem && (severity === 'warning' || this.problem.severity === 'error')) return
      this.problem = diagnosticAt(severity, code, { start, end: start + run.length }, message, hint)
    }
    const bytes = Buffer.from(run, 'latin1')
    if (isUtf8(bytes) === (name === 'utf-8')) return undefined
    if (name === 'utf-8') {
      const message = "This string is not UTF-8, which is the mod's encoding, so the game will show wrong characters."
      return report('warning', 'encoding', message, 'Save the file as UTF-8.')
    }
    const text = bytes.toString()
    const converted = tryEncode(this.#encoding, text)?.toString('latin1')
    // Text in a code page can be valid UTF-8 by chance, but then it stands for letters of some other alphabet.
    if (!this.#isAllUtf8 && !this.#hasMark && !converted && /[^\p{P}\p{S}]/u.test(text)) return undefined
    const shown = [...text].slice(0, 12).join('')
    const lacking = converted ? undefined : ([...text].find((one) => !tryEncode(this.#encoding, one)) ?? shown)
    if (this.#converts && lacking) {
      const hint = 'Use another character, or set "encoding" to the code page that the mod is written in.'
      return report('error', 'unmappable', `The character "${lacking}" does not exist in ${name}.`, hint)
    }
    if (!this.#isAllUtf8) {
      const effect = this.#converts ? `is converted to ${name}` : 'will show as wrong characters in the game'
      const message = `This file mixes encodings: "${shown}" is UTF-8 and ${effect}, but other text is not UTF-8.`
      report('warning', 'encoding', message, `Correct the text in an editor, and save the whole file as ${name}.`)
    } else if (!this.#converts) {
      const seen = this.#encoding.decode(Buffer.from(shown))
      const message = `This file is saved as UTF-8, but the mod uses ${name}, so the game will show "${shown}" as "${seen.replace(/\p{C}/gu, '?')}".`
      const hint = lacking
        ? `${name} has no "${lacking}", so use another character.`
        : `Save it as ${name}, or ${CONVERT_HINT}.`
      report('warning', 'encoding', message, hint)
    }
    return this.#converts ? converted : undefined
  }
}
