import { isInputError } from '@modbuild/contract'
import { readSound } from './identify.ts'
import { type Source, slice } from './source.ts'
import type { SoundInfo, SoundWarning } from './types.ts'
import { type BankMember, readBank } from './wwise/bank.ts'

export interface SoundDescription extends SoundInfo {
  readonly seconds?: number
  readonly warnings: readonly SoundWarning[]
}

export interface BankDescription {
  readonly version: number
  /** One that cannot be read has only its id, its size and a warning. */
  readonly sounds: readonly (Partial<SoundDescription> & {
    readonly id: number
    /** In bytes. */
    readonly size: number
    readonly warnings: readonly SoundWarning[]
  })[]
}

export function describeOne(source: Source): SoundDescription {
  const { info, warnings } = readSound(source)
  const { format, codec, channels, sampleRate, samples, ...rest } = info
  const seconds = samples === undefined ? undefined : Math.round((samples / sampleRate) * 1000) / 1000
  return { format, codec, channels, sampleRate, samples, seconds, ...rest, warnings }
}

export function describeMembers(source: Source): BankDescription {
  const { version, members } = readBank(source)
  const sounds = members.map(({ id, offset, size }: BankMember): BankDescription['sounds'][number] => {
    try {
      return { id, size, ...describeOne(slice(source, offset, size)) }
    } catch (error) {
      if (!isInputError(error)) throw error
      return { id, size, warnings: [{ code: error.code, message: error.message }] }
    }
  })
  return { version, sounds }
}
