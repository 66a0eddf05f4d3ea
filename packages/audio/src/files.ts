import { basename } from 'node:path'
import {
  type ByteSink,
  type Facts,
  type FileParts,
  type FormatContext,
  InputError,
  isInputError,
} from '@modbuild/contract'
import { RecordingDisk } from '@modbuild/files'
import { readSound } from './identify.ts'
import { codebookPaths } from './plugin.ts'
import type { CodebookFile, SoundInfo, SoundWarning } from './sound.ts'
import { slice, withFile } from './source.ts'
import { type Writing, writeSound } from './write.ts'
import { type BankMember, isBank, pickSound, readBank } from './wwise/bank.ts'

const COPY_BYTES = 1024 * 1024

export function describeSoundFile(path: string, context: FormatContext): Promise<Facts> {
  return withFile(path, (file: FileParts): Facts => factsOf(file, context))
}

function factsOf(source: FileParts, { warn }: FormatContext): Facts {
  if (!isBank(source)) {
    const { warnings, ...facts } = describeOne(source)
    for (const warning of warnings) warn({ ...warning, severity: 'warning' })
    return { ...facts, loop: facts.loop && { ...facts.loop } }
  }
  const { version, sounds } = describeMembers(source)
  const listed = sounds.map(({ id, size, codec, channels, sampleRate, samples, truncated, loop, warnings }) => {
    for (const { code, message } of warnings) warn({ severity: 'warning', code, message: `Sound ${id}: ${message}` })
    const looped = { loopStart: loop?.start, loopEnd: loop?.end }
    const facts = { id, size, codec, channels, sampleRate, samples, truncated, ...looped }
    return Object.fromEntries(Object.entries(facts).filter(([, value]): boolean => value !== undefined))
  })
  return { format: 'wwise-bank', version, sounds: listed as Facts[string] }
}

export function convertSoundFile(
  path: string,
  kind: Writing['kind'] | 'wem',
  out: ByteSink,
  { sound: { id, mono, bitRate, codebooks, startThread } = {}, warn }: FormatContext,
): Promise<void> {
  return withFile(path, async (file: FileParts): Promise<void> => {
    const source = pickSound(file, id)
    if (kind === 'wem') {
      if (source === file)
        throw new InputError('sound/unsupported', 'A .wem can only be taken out of a bank, not made.')
      for (let at = 0; at < source.size; at += COPY_BYTES) out.write(source.read(at, COPY_BYTES))
      return
    }
    await writeSound(readSound(source), out, {
      kind,
      maxChannels: mono ? 1 : undefined,
      bitRate,
      startThread,
      codebooks: async (): Promise<CodebookFile[]> => readCodebooks((await codebooks?.()) ?? []),
      warn: (warning: SoundWarning): void => warn({ ...warning, severity: 'warning' }),
    })
  })
}

export interface SoundDescription extends SoundInfo {
  readonly seconds?: number
  readonly warnings: readonly SoundWarning[]
}

export interface BankDescription {
  readonly version: number
  /** A sound that cannot be read has only its id, its size and a warning. */
  readonly sounds: readonly (Partial<SoundDescription> & {
    readonly id: number
    /** The size is in bytes. */
    readonly size: number
    readonly warnings: readonly SoundWarning[]
  })[]
}

export function describeOne(source: FileParts): SoundDescription {
  const { info, warnings } = readSound(source)
  const { format, codec, channels, sampleRate, samples, ...rest } = info
  const seconds = samples === undefined ? undefined : Math.round((samples / sampleRate) * 1000) / 1000
  return { format, codec, channels, sampleRate, samples, seconds, ...rest, warnings }
}

export function describeMembers(source: FileParts): BankDescription {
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

/** Reads codebook files outside a build. A string is a file, or a folder of them. */
export function readCodebooks(given: readonly (string | Uint8Array)[]): CodebookFile[] {
  const disk = new RecordingDisk()
  return given.flatMap((one: string | Uint8Array, index: number): CodebookFile[] =>
    typeof one === 'string'
      ? codebookPaths([one], disk).map(
          (path: string): CodebookFile => ({ name: basename(path), bytes: disk.read({ path }) }),
        )
      : [{ name: `codebook file ${index + 1}`, bytes: one }],
  )
}
