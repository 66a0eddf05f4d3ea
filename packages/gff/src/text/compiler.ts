// Turns usual, well-formed JSON and XML into a binary file in one pass, with the code in `assembly`. It explains
// nothing: for a file that is wrong, deserves a warning or is merely odd, it returns `undefined`, and the careful reader
// decides. Whatever it does return is what that reader and `writeBinary` would have made.
import { InputError } from '@modbuild/contract'
import { fromBase64, INTEGER_RANGES, restoreColours, tryEncode, xmlCanHold } from '@modbuild/io'
import { CODE } from '../generated/assembly.ts'
import { GFF_TYPES, type GffType } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { UNUSUAL } from '../unusual.ts'
import { type WasmInstance, WasmProgram } from '../wasm.ts'
import { keepsAscii } from './one-pass.ts'
import { ELEMENT_TYPES } from './spellings.ts'
import { NAME_ENCODING } from './strings.ts'

interface Exports {
  readonly fileSize: { readonly value: number }
  addTypeName(at: number, length: number, type: number): void
  compileJson(start: number, end: number, nameLimit: number, isLenient: boolean): number
  compileXml(start: number, end: number, nameLimit: number, fileType: number): number
}

type Instance = WasmInstance<Exports>

/** These stand for the language of a resref, and of a string that has none. */
const [NAME, PLAIN] = [-2, -1]
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/
const XML_HEADING =
  /^(?:\xef\xbb\xbf)?(?:<\?xml version="1\.0"(?: encoding="(?:utf|UTF)-8")?(?: standalone="(?:yes|no)")? ?\?>)?[ \t\r\n]*<gff3 type="(\w[\w ]{0,3})"(?: version="(V3\.[23])")?>/
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", '#13': '\r' }

/** The functions of the host work on the file that is being compiled. */
let current: { readonly memory: Buffer; readonly options: TextOptions } | undefined

function now(): NonNullable<typeof current> {
  return current as NonNullable<typeof current>
}

function put(value: Uint8Array | undefined, target: number): number {
  if (!value) throw UNUSUAL
  now().memory.set(value, target)
  return value.length
}

function textAt(start: number, end: number): string {
  const text = now().memory.toString('utf8', start, end)
  // The decoder puts U+FFFD for bytes that are not UTF-8.
  if (text.includes('\ufffd')) throw UNUSUAL
  return text
}

function jsonAt(start: number, end: number): string {
  try {
    return JSON.parse(textAt(start, end))
  } catch {
    throw UNUSUAL
  }
}

function xmlAt(start: number, end: number): string {
  const text = textAt(start, end)
  if (!xmlCanHold(text)) throw UNUSUAL
  return text
}

/** The mod's encoding is tried first, and then that of the language. */
function jsonString(start: number, end: number, language: number, target: number): number {
  const { options } = now()
  const text = jsonAt(start, end)
  const encoded = tryEncode(language === NAME ? NAME_ENCODING : options.encoding, text)
  return put(encoded ?? (language > 0 ? tryEncode(options.languageEncoding(language), text) : undefined), target)
}

function xmlText(start: number, end: number, language: number, target: number): number {
  const { options } = now()
  const written = xmlAt(start, end)
  if (written.includes(']]>')) throw UNUSUAL
  const text = written.replace(/\r\n?/g, '\n').replace(/&(?:(#?\w{2,4});)?/g, (_: string, name = ''): string => {
    if (!Object.hasOwn(ENTITIES, name)) throw UNUSUAL
    return ENTITIES[name]
  })
  const encoding =
    language === NAME ? NAME_ENCODING : language === PLAIN ? options.encoding : options.languageEncoding(language)
  const encode = (part: string): string => encoding.encode(part).toString('latin1')
  try {
    return put(Buffer.from(language >= 0 ? restoreColours(text, encode) : encode(text), 'latin1'), target)
  } catch (error) {
    throw error instanceof InputError ? UNUSUAL : error
  }
}

/** A number of over 64 characters is cut, and the caller then gives up on the file. */
function anyNumber(start: number, id: number, target: number): number {
  const text = NUMBER.exec(now().memory.toString('latin1', start, start + 64))?.[0]
  const type = GFF_TYPES[id]
  if (text === undefined) throw UNUSUAL
  // The fields' entries may lie past 2 GB, and such an address comes as a negative number.
  const view = new DataView(now().memory.buffer, target >>> 0)
  if (type === 'float' && Number.isFinite(Math.fround(Number(text)))) view.setFloat32(0, Number(text), true)
  else if (type === 'double' && Number.isFinite(Number(text))) view.setFloat64(0, Number(text), true)
  else if ((type === 'dword64' || type === 'int64') && /^-?\d+$/.test(text)) {
    const value = BigInt(text)
    if (value < INTEGER_RANGES[type][0] || value > INTEGER_RANGES[type][1]) throw UNUSUAL
    view.setBigUint64(0, value, true)
  } else throw UNUSUAL
  return text.length
}

/** `assembly/host.ts` describes these. */
const HOST = {
  jsonString,
  jsonBase64: (start: number, end: number, target: number): number => put(fromBase64(jsonAt(start, end)), target),
  xmlText,
  xmlBase64: (start: number, end: number, target: number): number => put(fromBase64(xmlAt(start, end)), target),
  xmlComment: xmlAt,
  checkLanguage(language: number): void {
    if (!keepsAscii(now().options.languageEncoding(language))) throw UNUSUAL
  },
  anyNumber,
}

const program = new WasmProgram<Exports>(CODE, HOST, ({ exports, memory, start }: Instance): void => {
  const add = (name: string, type: GffType): void =>
    exports.addTypeName(start, memory.write(name, start, name.length, 'latin1'), GFF_TYPES.indexOf(type))
  for (const type of GFF_TYPES) add(`${type}"`, type)
  for (const [name, type] of ELEMENT_TYPES) add(`${name} `, type)
})

/** `read` gives the address of the binary file. */
function compile(
  text: Uint8Array,
  options: TextOptions,
  version: string,
  read: (exports: Exports, start: number) => number,
): Buffer | undefined {
  if (!keepsAscii(options.encoding)) return undefined
  try {
    return program.run(text, ({ exports, memory, start }: Instance): Buffer => {
      current = { memory, options }
      const at = read(exports, start)
      const file = Buffer.allocUnsafe(exports.fileSize.value)
      memory.copy(file, 0, at, at + file.length)
      file.write(version, 4, 'latin1')
      return file
    })
  } finally {
    current = undefined
  }
}

export function compileUsualJson(text: Uint8Array, options: TextOptions): Buffer | undefined {
  return compile(text, options, options.version, (exports: Exports, start: number): number =>
    exports.compileJson(start, start + text.length, options.nameLimit, options.lenient === true),
  )
}

export function compileUsualXml(text: Uint8Array, options: TextOptions): Buffer | undefined {
  const heading = XML_HEADING.exec(Buffer.from(text.subarray(0, 200)).toString('latin1'))
  if (!heading) return undefined
  const fileType = Buffer.from(heading[1].padEnd(4), 'latin1').readInt32LE()
  return compile(text, options, heading[2] ?? options.version, (exports: Exports, start: number): number =>
    exports.compileXml(start + heading[0].length, start + text.length, options.nameLimit, fileType),
  )
}
