import { isAscii } from 'node:buffer'
import { type LineColumn, once, type Place, SourceText } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { decodeText, getEncoding } from '@modbuild/io'
import { dialectOf } from './dialects/dialect.ts'
import type { Span } from './offset-diagnostic.ts'
import type { Declaration, FunctionDeclaration, SyntaxTree } from './syntax/ast.ts'
import { parse, type Skips } from './syntax/parse.ts'
import { bodySkipper } from './syntax/skipped-body.ts'
import { StringEncoding } from './syntax/string-encoding.ts'

export interface Reading {
  readonly encoding: string
  /** Text in strings that is saved as UTF-8 is converted to `encoding`. */
  readonly convertsUtf8?: boolean
  /** Strings are read as `Dialect.oldStrings` describes. */
  readonly oldStrings?: boolean
  /** Only `nwscript.nss` may use `#define`. */
  readonly allowsDefine?: boolean
}

export function readingFor(game: GameId | undefined, encoding: string | undefined, convertsUtf8 = false): Reading {
  return {
    encoding: encoding ?? gameProfile(game).defaultEncoding,
    convertsUtf8,
    oldStrings: dialectOf(game).oldStrings,
  }
}

export class Unit {
  readonly path: string
  readonly reading: Reading
  /** The bytes are as they were saved, except that UTF-16 has become the mod's code page. */
  readonly bytes: Buffer
  /** The file is known to have no syntax error, so each body of a function is parsed only when it is used. */
  readonly skipsBodies: boolean
  readonly #checksStrings: boolean
  #tree: SyntaxTree | undefined
  #declarations: readonly Declaration[] | undefined
  #functions: readonly FunctionDeclaration[] | undefined
  readonly #source = once((): SourceText => SourceText.of(this.bytes))
  readonly #lineFeeds = once((): SourceText => new SourceText(this.bytes.toString('latin1').replaceAll('\r', ' ')))
  readonly #utf16Offsets = once((): Int32Array => utf16Offsets(this.bytes))

  constructor(path: string, saved: Buffer, reading: Reading, skipsBodies = false) {
    const isWide = isUtf16(saved)
    this.path = path
    this.reading = reading
    // A source is taken byte for byte, as the official compiler takes it, so that colour codes survive. Two forms that
    // it would silently read as an empty script are mended: UTF-16, and lines that end in a lone CR.
    this.bytes = withLineFeeds(isWide ? encodeScript(decodeText(saved), reading.encoding) : saved)
    this.skipsBodies = skipsBodies
    this.#checksStrings = !isWide && !isAscii(saved)
  }

  get tree(): SyntaxTree {
    this.#tree ??= this.parse(this.skipsBodies ? { skipBody: bodySkipper(this.bytes, this.reading) } : undefined)
    return this.#tree
  }

  get declarations(): readonly Declaration[] {
    this.#declarations ??= this.tree.sections.flatMap(({ declarations }) => declarations)
    return this.#declarations
  }

  get functions(): readonly FunctionDeclaration[] {
    this.#functions ??= this.declarations.filter((node) => node.kind === 'function')
    return this.#functions
  }

  /** Makes a new tree. Most callers want {@link tree}. */
  parse(skips?: Skips): SyntaxTree {
    const { encoding, convertsUtf8 = false } = this.reading
    const strings = this.#checksStrings ? new StringEncoding(this.bytes, encoding, convertsUtf8) : undefined
    return parse(this.bytes, { ...this.reading, strings }, skips)
  }

  /** Gives the line for `__LINE__` and the `.ndb`. Like the official compiler, it counts only line feeds. */
  lineOf(offset: number): number {
    return this.#lineFeeds().locate(offset).line
  }

  /** Turns a line of {@link lineOf} into the line that an editor shows, where a lone CR ends a line too. */
  editorLine(line: number): number {
    const start = this.#lineFeeds().offsetOf(line, 1)
    return this.position({ start, end: start }).line
  }

  /** Gives the place of a span for a diagnostic or a reference, as an editor shows it. */
  position({ start, end }: Span): Place & LineColumn & { readonly length: number } {
    const source = this.#source()
    const offsets = source.text.length === this.bytes.length ? undefined : this.#utf16Offsets()
    const [from, to] = offsets ? [offsets[start], offsets[end]] : [start, end]
    const place = source.place(from, Math.max(0, to - from))
    return { ...place, length: place.length ?? 1 }
  }
}

/** Maps each byte offset in UTF-8 to the offset in the decoded text, which has no byte-order mark. */
function utf16Offsets(bytes: Buffer): Int32Array {
  const offsets = new Int32Array(bytes.length + 1)
  for (let at = bytes.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0; at < bytes.length; at++) {
    offsets[at + 1] = offsets[at] + (bytes[at] >= 0xf0 ? 2 : bytes[at] >> 6 === 2 ? 0 : 1)
  }
  return offsets
}

export function isUtf16(saved: Buffer): boolean {
  const hasMark = (saved[0] === 0xff && saved[1] === 0xfe) || (saved[0] === 0xfe && saved[1] === 0xff)
  return hasMark || (saved.length > 3 && (saved[0] === 0) !== (saved[1] === 0) && saved[2] * saved[3] === 0)
}

function withLineFeeds(bytes: Buffer): Buffer {
  if (bytes.includes(10) || !bytes.includes(13)) return bytes
  return Buffer.from(bytes.map((byte) => (byte === 13 ? 10 : byte)))
}

/** Encodes line by line, so that a character outside the code page can be reported with its line. */
function encodeScript(text: string, encoding: string): Buffer {
  const encodeLine = (line: string, index: number): Uint8Array => {
    try {
      return getEncoding(encoding).encode(line)
    } catch (error) {
      throw Object.assign(error as Error, { line: index + 1 })
    }
  }
  return Buffer.concat(text.split(/(?<=\n|\r(?!\n))/).map(encodeLine))
}
