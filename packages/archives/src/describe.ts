import { type GameProfile, gameProfile } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { readBif } from './bif-reader.ts'
import { type ErfMember, readErf } from './erf-reader.ts'
import { readKey } from './key-reader.ts'
import type { ByteSource } from './source.ts'
import { methodName, readZip } from './zip-reader.ts'

/** What `inspect` shows. Plain JSON. */
export type ArchiveDescription =
  | {
      readonly format: 'erf'
      readonly tag: string
      readonly version: string
      readonly year?: number
      readonly dayOfYear?: number
      readonly descriptions: readonly { readonly language: number; readonly text: string }[]
      readonly resources: readonly ErfMember[]
    }
  | {
      readonly format: 'key'
      readonly bifs: readonly string[]
      readonly resources: readonly { readonly name: string; readonly type: number; readonly bif: string }[]
    }
  | {
      readonly format: 'zip'
      readonly resources: readonly {
        readonly name: string
        readonly path: string
        readonly size: number
        readonly method: string
      }[]
    }
  | {
      readonly format: 'bif'
      readonly resources: readonly { readonly type: number; readonly offset: number; readonly size: number }[]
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
  return {
    format: 'erf',
    tag,
    version,
    year,
    dayOfYear,
    descriptions: descriptions.map(({ language, text }) => {
      const encoding = getEncoding(profile.languageEncodings.get(language >>> 1) ?? profile.defaultEncoding)
      return { language, text: encoding.decode(text).replace(/\0+$/, '') }
    }),
    resources: members,
  }
}
