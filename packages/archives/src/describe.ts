import { type GameProfile, gameProfile } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { type Erf, type ErfMember, readErf } from './erf-reader.ts'
import { type BifEntry, readBif, readKey } from './key-reader.ts'
import type { ByteSource } from './source.ts'
import { methodName, readZip } from './zip-reader.ts'

export type ArchiveDescription =
  | ({ readonly format: 'erf' } & ErfDescribed)
  | ({ readonly format: 'key'; readonly bifs: readonly string[] } & Holding<{
      name: string
      type: number
      bif: string
    }>)
  | ({ readonly format: 'zip' } & Holding<{ name: string; path: string; size: number; method: string }>)
  | ({ readonly format: 'bif' } & Holding<BifEntry>)

type Holding<Resource> = { readonly resources: readonly Readonly<Resource>[] }

interface ErfDescribed extends Pick<Erf, 'tag' | 'version' | 'year' | 'dayOfYear'>, Holding<ErfMember> {
  readonly descriptions: readonly { readonly language: number; readonly text: string }[]
}

/** The file's first bytes decide its format, not its name. */
export function describeArchive(source: ByteSource, game?: GameProfile): ArchiveDescription {
  const signature = source.read(0, 4).toString('latin1')
  if (signature === 'KEY ') {
    const { bifs, count, entry } = readKey(source, game ?? gameProfile())
    const entries = Array.from({ length: count }, (_, index) => entry(index))
    return { format: 'key', bifs, resources: entries.map(({ name, type, bif }) => ({ name, type, bif: bifs[bif] })) }
  }
  if (signature.startsWith('PK')) {
    const resources = readZip(source).map((member) => {
      return { name: member.name, path: member.path, size: member.size, method: methodName(member) }
    })
    return { format: 'zip', resources }
  }
  if (signature === 'BIFF') {
    const { count, entry } = readBif(source)
    return { format: 'bif', resources: Array.from({ length: count }, (_, position) => entry(position)) }
  }

  const { tag, version, year, dayOfYear, descriptions, members, profile } = readErf(source, game)
  const decoded = descriptions.map(({ language, text }) => {
    const encoding = getEncoding(profile.languageEncodings.get(language >>> 1) ?? profile.defaultEncoding)
    return { language, text: encoding.decode(text).replace(/\0+$/, '') }
  })
  return { format: 'erf', tag, version, year, dayOfYear, descriptions: decoded, resources: members }
}
