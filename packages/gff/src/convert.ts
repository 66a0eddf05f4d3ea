import { InputError } from '@modbuild/contract'
import { decodeXml, parseXml } from '@modbuild/io'
import { readBinary } from './binary/reader.ts'
import { writeBinary } from './binary/writer.ts'
import { printUsualJson } from './json/printer.ts'
import { readJson } from './json/reader.ts'
import { writeJson } from './json/writer.ts'
import type { Gff } from './model.ts'
import { formOf, type GffForm } from './names.ts'
import { readNwnt } from './nwnt/reader.ts'
import { writeNwnt } from './nwnt/writer.ts'
import { blueprintIn, type GffSettings, type TextOptions, textOptions } from './options.ts'
import { readTalk } from './talk/reader.ts'
import { writeTalk } from './talk/writer.ts'
import { compileUsualJson, compileUsualXml } from './text/compiler.ts'
import type { FastPath } from './text/one-pass.ts'
import type { ReadListener } from './text/value-reader.ts'
import { type Gff4, isGff4 } from './v4/model.ts'
import { readGff4 } from './v4/reader.ts'
import { writeGff4 } from './v4/writer.ts'
import { readGff4Xml } from './v4/xml-reader.ts'
import { writeGff4Xml } from './v4/xml-writer.ts'
import { printUsualXml } from './xml/printer.ts'
import { readXml } from './xml/reader.ts'
import { writeXml } from './xml/writer.ts'

const READERS = { json: readJson, nwnt: readNwnt, talk: readTalk } as const
const WRITERS = { json: writeJson, xml: writeXml, nwnt: writeNwnt, talk: writeTalk } as const

const COMPILERS: Partial<Record<GffForm, FastPath>> = { json: compileUsualJson, xml: compileUsualXml }
const PRINTERS: Partial<Record<GffForm, FastPath>> = { json: printUsualJson, xml: printUsualXml }

export function readGff(
  bytes: Uint8Array,
  form: GffForm = 'binary',
  options: TextOptions = textOptions(),
  listener: ReadListener = {},
): Gff {
  if (form === 'binary') return readBinary(bytes)
  refuseBinary(bytes, form)
  if (form === 'yaml') return blueprintIn(options).read(bytes, options, listener)
  if (form !== 'xml') return READERS[form](bytes, options, listener)
  const source = decodeXml(bytes)
  return readXml(source, parseXml(source), options, listener)
}

/** A text reader would blame the encoding, and a file that is saved again on that advice is ruined. */
function refuseBinary(bytes: Uint8Array, form: GffForm): void {
  if (!/^[A-Z0-9 ]{4}V(3\.[23]|4\.[01])$/.test(String.fromCharCode(...bytes.subarray(0, 8)))) return
  const hint = 'Under the name of a resource, such as goblin.utc, "modbuild convert" turns it into text.'
  throw new InputError('gff/not-gff', `This is a binary GFF file, and not ${form.toUpperCase()}`, { hint })
}

export function writeGff(gff: Gff, form: GffForm = 'binary', options: TextOptions = textOptions()): Buffer {
  if (form === 'yaml') return blueprintIn(options).write(gff, options)
  return form === 'binary' ? writeBinary(gff) : Buffer.from(WRITERS[form](gff, options))
}

/** Converts from any form to any other, as the two file names say. */
export function convertGff(
  bytes: Uint8Array,
  fromName: string,
  toName: string,
  settings: GffSettings & Pick<ReadListener, 'warn' | 'resolve'> = {},
): Buffer {
  return convertForm(bytes, formOf(fromName), formOf(toName), textOptions(settings), settings)
}

/** Usual files go between binary and JSON or XML in one pass, with no tree. The result is the same. */
export function convertForm(
  bytes: Uint8Array,
  from: GffForm,
  to: GffForm,
  options: TextOptions,
  listener: ReadListener = {},
): Buffer {
  const direct = from === 'binary' ? PRINTERS[to] : to === 'binary' ? COMPILERS[from] : undefined
  const converted = direct?.(bytes, options)
  if (converted) return converted
  const gff = readAnyGff(bytes, from, options, listener)
  if (!('templates' in gff)) return writeGff(gff, to, options)
  if (to === 'binary') return writeGff4(gff)
  if (to === 'xml') return Buffer.from(writeGff4Xml(gff))
  throw new InputError('gff/cannot-hold', `${to.toUpperCase()} cannot hold GFF ${gff.version}`, { hint: 'Use XML.' })
}

/** Reads GFF of version 3 or version 4. */
export function readAnyGff(
  bytes: Uint8Array,
  form: GffForm,
  options: TextOptions,
  listener: ReadListener = {},
): Gff | Gff4 {
  if (form === 'binary' && isGff4(bytes)) return readGff4(bytes, options.v4Encoding)
  if (form !== 'xml') return readGff(bytes, form, options, listener)
  refuseBinary(bytes, form)
  const source = decodeXml(bytes)
  const root = parseXml(source)
  if (root.name.toLowerCase() !== 'gff4') return readXml(source, root, options, listener)
  return { encoding: options.v4Encoding, ...readGff4Xml(source, root, options, listener) }
}
