import { type FileParts, InputError } from '@modbuild/contract'
import { type BankDescription, describeMembers, describeOne, readCodebooks, type SoundDescription } from './files.ts'
import { readSound } from './identify.ts'
import type { CodebookFile, Decoding, SoundWarning } from './sound.ts'
import { openSource, withFile } from './source.ts'
import { DecodingStream, type SoundStream } from './stream.ts'
import { isBank, pickSound } from './wwise/bank.ts'

export type { SoundFormat, SoundInfo, SoundLoop, SoundWarning } from './sound.ts'
export type { BankDescription, SoundDescription, SoundStream }

export type SoundInput = string | Uint8Array

export interface SoundOptions {
  /** Wwise Vorbis needs codebook files. Give them, or folders of them, and the one that suits the sound is chosen. */
  readonly codebooks?: SoundInput | readonly SoundInput[]
  /** Chooses one sound of a Wwise bank. */
  readonly id?: number
}

function codebooksOf({ codebooks = [] }: SoundOptions): Decoding['codebooks'] {
  return (): CodebookFile[] => readCodebooks([codebooks].flat())
}

/** Opens a sound of any format that modbuild decodes, told by its content. Close it when done. */
export async function openSound(input: SoundInput, options: SoundOptions = {}): Promise<SoundStream> {
  const source = openSource(input)
  try {
    const sound = readSound(pickSound(source, options.id))
    return await new DecodingStream(sound, codebooksOf(options), source.close).start()
  } catch (error) {
    source.close()
    throw error
  }
}

/** Says what a sound holds. It decodes nothing, and needs no codebooks. */
export function describeSound(input: SoundInput, { id }: SoundOptions = {}): Promise<SoundDescription> {
  return withFile(input, (source: FileParts): SoundDescription => describeOne(pickSound(source, id)))
}

export function describeBank(input: SoundInput): Promise<BankDescription> {
  return withFile(input, (source: FileParts): BankDescription => {
    if (!isBank(source)) throw new InputError('sound/unknown', 'This is not a Wwise bank.')
    return describeMembers(source)
  })
}

/** Makes an Ogg file of Wwise Vorbis, without encoding it again. */
export function wemToOgg(
  input: SoundInput,
  options: SoundOptions = {},
): Promise<{ bytes: Uint8Array; warnings: readonly SoundWarning[] }> {
  return withFile(input, async (source: FileParts) => {
    const sound = readSound(pickSound(source, options.id))
    const warnings = [...sound.warnings]
    if (!sound.asOgg) throw new InputError('sound/unsupported', `This sound is ${sound.info.codec}, and not Vorbis.`)
    const pages: Uint8Array[] = []
    const warn = (warning: SoundWarning): void => void warnings.push(warning)
    for await (const page of sound.asOgg({ codebooks: codebooksOf(options), warn })) pages.push(page)
    return { bytes: Buffer.concat(pages), warnings }
  })
}
