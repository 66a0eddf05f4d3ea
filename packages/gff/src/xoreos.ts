// This does what gff2xml, xml2gff and fixpremiumgff do. Unlike `convert`, those commands can lose data.
import { type GameId, gameProfile } from '@modbuild/games'
import {
  asBuffer,
  ByteReader,
  type ByteString,
  decodeString,
  type Encoding,
  type ExactFloat,
  formatRounded,
  getEncoding,
  spellColours,
} from '@modbuild/io'
import { readBinary } from './binary/reader.ts'
import { convertForm } from './convert.ts'
import { type GffVersion, HEADER_SIZE, isGffVersion, type LocText } from './model.ts'
import { type TextOptions, textOptions } from './options.ts'
import { NAME_ENCODING } from './text/strings.ts'
import type { ReadListener } from './text/value-reader.ts'
import { isGff4 } from './v4/model.ts'
import { readGff4 } from './v4/reader.ts'
import { writeGff4Xml } from './v4/xml-writer.ts'
import { XML_DECIMALS, XmlWriter } from './xml/writer.ts'

export interface XoreosSettings {
  readonly game?: GameId
  /** The keys are ungendered language ids. These encodings replace the game's. */
  readonly encodings?: ReadonlyMap<number, string>
  /** The strings of a V4.0 file are windows-1252. */
  readonly cp1252?: boolean
  /** Accepts the header of a premium module's file. */
  readonly premium?: boolean
  readonly version?: GffVersion
}

const USUAL_PAGE = 'windows-1252'
/** No game allows a longer resref, so this is the limit when no game is named. */
const LONGEST_RESREF = 32
/** The signature is the type and the version. A premium module's header lacks it. */
const SIGNATURE_SIZE = 8
const PREMIUM_HEADER_SIZE = HEADER_SIZE - SIGNATURE_SIZE

/** Gives two encodings. The first that can decode a text is used. */
function encodingsOf(language: number, { game, encodings }: XoreosSettings): Encoding[] {
  const profile = game && gameProfile(game)
  const own = encodings?.get(language >>> 1) ?? profile?.languageEncodings.get(language >>> 1)
  const names = own ? [own, profile?.fallbackEncoding ?? own] : ['utf-8', USUAL_PAGE]
  return names.map(getEncoding)
}

class XoreosXmlWriter extends XmlWriter {
  readonly #settings: XoreosSettings

  constructor(settings: XoreosSettings) {
    super(textOptions())
    this.#settings = settings
  }

  protected override real(value: ExactFloat): string {
    return formatRounded(value, XML_DECIMALS)
  }

  protected override plainText(bytes: ByteString): string | undefined {
    return decodeString(bytes, NAME_ENCODING)
  }

  protected override ordered(texts: readonly LocText[]): readonly LocText[] {
    return texts.toSorted((a: LocText, b: LocText): number => a.language - b.language)
  }

  protected override locText({ language, text }: LocText): string | undefined {
    const [first, second] = encodingsOf(language, this.#settings)
    return spellColours(text, first) ?? spellColours(text, second)
  }
}

export function gffToXoreosXml(bytes: Uint8Array, settings: XoreosSettings): string {
  if (isGff4(bytes)) return writeGff4Xml(readGff4(bytes, settings.cp1252 ? USUAL_PAGE : undefined), 'xoreos')
  const isPremium = settings.premium && premiumShift(bytes) !== undefined
  const gff = readBinary(isPremium ? fixPremium(bytes, '\xff'.repeat(4)) : bytes)
  // This XML never states a version.
  return new XoreosXmlWriter(settings).file({ ...gff, version: 'V3.2' })
}

export function xoreosXmlToGff(bytes: Uint8Array, settings: XoreosSettings, listener: ReadListener = {}): Buffer {
  const { game, encodings, version } = settings
  const profile = gameProfile(game)
  const options: TextOptions = {
    encoding: NAME_ENCODING,
    languageEncoding(language: number): Encoding {
      const id = language >>> 1
      return getEncoding(encodings?.get(id) ?? profile.languageEncodings.get(id) ?? profile.defaultEncoding)
    },
    version: version ?? profile.gffVersion,
    nameLimit: game ? profile.nameLimit : LONGEST_RESREF,
    v4Encoding: settings.cp1252 ? USUAL_PAGE : undefined,
  }
  return convertForm(bytes, 'xml', 'binary', options, listener)
}

/** Says by how much each offset is too large, if the header is that of a premium module. */
function premiumShift(bytes: Uint8Array): number | undefined {
  const file = asBuffer(bytes)
  if (file.length < PREMIUM_HEADER_SIZE || isGffVersion(file.toString('latin1', 4, 8))) return undefined
  const shift = file.readUInt32LE(0) - PREMIUM_HEADER_SIZE
  return shift >= 0 && shift <= 0xff ? shift : undefined
}

/** Turns a file from a premium module into a normal V3.2 file. A normal file comes back as it is. */
export function fixPremium(bytes: Uint8Array, fileType: ByteString): Uint8Array {
  const shift = premiumShift(bytes)
  const fixed = shift === undefined ? bytes : withSignature(bytes, fileType, shift)
  readBinary(fixed)
  return fixed
}

function withSignature(bytes: Uint8Array, fileType: ByteString, shift: number): Buffer {
  const file = Buffer.concat([Buffer.from(`${fileType}V3.2`, 'latin1'), bytes])
  for (let at = SIGNATURE_SIZE; at < HEADER_SIZE; at += 8) {
    const offset = file.readUInt32LE(at) - shift + SIGNATURE_SIZE
    if (offset < 0 || offset > file.length) {
      throw new ByteReader(bytes, 'gff').error('truncated', 'this offset lies outside the file', at - SIGNATURE_SIZE)
    }
    file.writeUInt32LE(offset, at)
  }
  return file
}
