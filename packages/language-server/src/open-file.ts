import { isAscii, isUtf8 } from 'node:buffer'
import { unlessFaulty } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { getEncoding, tryEncode } from '@modbuild/io'
import type { TextDocument } from 'vscode-languageserver-textdocument'
import { type Codec, codePage, Lines, UTF_8 } from './lines.ts'

const BYTE_ORDER_MARK = Buffer.from('\ufeff')

/** A document of the editor, with the bytes that saving it would give. */
export class OpenFile {
  readonly document: TextDocument
  /** It is absolute. */
  readonly path: string
  readonly isScript: boolean
  #encoding = 'windows-1252'
  /** There is no codec while the saved file is ASCII, which says nothing of how the editor will save an accent. */
  #saved: { readonly codec?: Codec; readonly hasMark?: boolean } | undefined
  #lines: Lines | undefined

  constructor(document: TextDocument, path: string) {
    this.document = document
    this.path = path
    this.isScript = /\.nss$/i.test(path)
  }

  get lines(): Lines {
    if (this.#lines) return this.#lines
    const text = this.document.getText()
    this.#saved ??= this.#learnSavedForm(text)
    const { codec = this.#guessCodec(text), hasMark } = this.#saved
    const bytes = codec.encode(text)
    this.#lines = new Lines(hasMark ? Buffer.concat([BYTE_ORDER_MARK, bytes]) : bytes, codec)
    return this.#lines
  }

  /** Takes the code page of the mod that the file belongs to, and says whether that is news. */
  useEncoding(name: string): boolean {
    if (name === this.#encoding) return false
    this.#encoding = name
    this.noteSave()
    return true
  }

  noteEdit(): void {
    this.#lines = undefined
  }

  noteSave(): void {
    this.#saved = undefined
    this.#lines = undefined
  }

  /** The protocol does not say how a file is encoded, so this looks for the way from the saved file to the text. */
  #learnSavedForm(text: string): { codec?: Codec; hasMark?: boolean } {
    const bytes = unlessFaulty(() => readLocation({ path: this.path }, this.path))
    // The build reads UTF-16 as the text that it stands for.
    if (!bytes || isAscii(bytes) || bytes.subarray(0, 8).includes(0)) return {}
    if (bytes.subarray(0, 3).equals(BYTE_ORDER_MARK)) return { codec: UTF_8, hasMark: !text.startsWith('\ufeff') }
    const beyondAscii = (each: string): string => each.replace(/[\0-\x7f]+/g, '')
    const page = codePage(this.#encoding)
    const wanted = beyondAscii(text)
    const fits = (codec: Codec): boolean => beyondAscii(codec.decode(bytes)) === wanted
    const candidates = isUtf8(bytes) ? [UTF_8, page, LATIN_1] : [page, LATIN_1]
    return { codec: candidates.find(fits) ?? candidates[0] }
  }

  /** The game takes a script byte for byte, so its editor is most likely set to the mod's code page. */
  #guessCodec(text: string): Codec {
    const isInPage = this.isScript && /[^\0-\x7f]/.test(text) && tryEncode(getEncoding(this.#encoding), text)
    return isInPage ? codePage(this.#encoding) : UTF_8
  }
}

/** Vim falls back on this. */
const LATIN_1: Codec = {
  decode: (bytes: Uint8Array): string => Buffer.from(bytes).toString('latin1'),
  encode: (text: string): Buffer => Buffer.from(text.replace(/[^\0-\xff]/g, '?'), 'latin1'),
}
