import { type ByteSink, type Facts, type FormatContext, InputError } from '@modbuild/contract'
import { readCodebooks } from './codebook-files.ts'
import { describeMembers, describeOne } from './describe.ts'
import { readSound } from './identify.ts'
import type { CodebookFile } from './sound.ts'
import { openSource, type Source } from './source.ts'
import type { SoundWarning } from './types.ts'
import { type Writing, writeSound } from './write.ts'
import { isBank, pickSound } from './wwise/bank.ts'

const COPY_BYTES = 1024 * 1024

function factsOf(source: Source, { warn }: FormatContext): Facts {
  if (!isBank(source)) {
    const { warnings, ...facts } = describeOne(source)
    for (const warning of warnings) warn({ ...warning, severity: 'warning' })
    return { ...facts, loop: facts.loop && { ...facts.loop } }
  }
  const { version, sounds } = describeMembers(source)
  const listed = sounds.map(({ id, size, codec, channels, sampleRate, samples, truncated, loop, warnings }) => {
    for (const { code, message } of warnings) warn({ severity: 'warning', code, message: `Sound ${id}: ${message}` })
    const facts = {
      id,
      size,
      codec,
      channels,
      sampleRate,
      samples,
      truncated,
      loopStart: loop?.start,
      loopEnd: loop?.end,
    }
    return Object.fromEntries(Object.entries(facts).filter(([, value]): boolean => value !== undefined))
  })
  return { format: 'wwise-bank', version, sounds: listed as Facts[string] }
}

export function describeSoundFile(path: string, options: FormatContext): Facts {
  const source = openSource(path)
  try {
    return factsOf(source, options)
  } finally {
    source.close()
  }
}

export async function convertSoundFile(
  path: string,
  kind: Writing['kind'] | 'wem',
  out: ByteSink,
  { sound: { id, mono, bitRate, codebooks, startThread } = {}, warn }: FormatContext,
): Promise<void> {
  const file = openSource(path)
  try {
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
  } finally {
    file.close()
  }
}
