import type { SoundTraits } from '@modbuild/audio'
import { isInputError, type LinkContext, type LinkedSource, type Problem } from '@modbuild/contract'
import { type GffStruct, readBinary } from '@modbuild/gff'
import { type Kind, type Mention, unpackMentions } from '../mentions.ts'

const CODE = 'link/wrong-sound'

function traitsOf(source: LinkedSource | undefined): Partial<SoundTraits> {
  return (source?.task.startsWith('audio/') && (source.value as Partial<SoundTraits> | undefined)) || {}
}

function isStereo(source: LinkedSource | undefined): boolean {
  return (traitsOf(source).channels ?? 1) > 1
}

function notMono(resource: string): Problem {
  return {
    code: 'link/stereo-sound',
    message: `${resource} is stereo, and a sound that comes from a place must be mono.`,
    hint: 'Make it mono with "modbuild convert IN OUT --mono", or if the build converts it, name it under "sounds.mono".',
  }
}

/** What is wrong with using one of the project's own sounds as a voice, as music or as an ambient loop. */
export function soundMisuse(kind: Kind, source: LinkedSource, resource: string): Problem | undefined {
  const isWav = resource.endsWith('.wav')
  const stem = resource.slice(0, -4)
  const remade = (extension: string): string => `"modbuild convert ${resource} ${stem}.${extension}" makes one.`
  if (kind === 'voice' && !isWav)
    return { code: CODE, message: `A voice must be a .wav, not ${resource}.`, hint: remade('wav') }
  if (kind === 'voice' && isStereo(source)) return notMono(resource)
  if (kind === 'music' && isWav)
    return { code: CODE, message: `Music must be a .bmu, not ${resource}.`, hint: remade('bmu') }
  if (kind !== 'ambient' || !isWav || !traitsOf(source).isMp3) return undefined
  const message = `${resource} holds MP3, which is reported not to play as an ambient sound.`
  return { code: CODE, message, hint: `Rename it to ${stem}.bmu.` }
}

function itemsOf(struct: GffStruct, label: string): readonly GffStruct[] {
  const field = struct.fields.find((one) => one.label === label)
  return field?.type === 'list' ? field.value : []
}

function valueIn(struct: GffStruct, label: string): unknown {
  return struct.fields.find((one) => one.label === label)?.value
}

/** A file that cannot be read is for its task to report. */
function soundObjects(bytes: Buffer): GffStruct[] {
  try {
    const { root } = readBinary(bytes)
    return [root, ...itemsOf(root, 'SoundList')]
  } catch (error) {
    if (isInputError(error)) return []
    throw error
  }
}

/** The stereo sounds that a blueprint or an area plays from a place. Only a file that names one is opened. */
export function positionalStereo(
  context: LinkContext,
  source: LinkedSource,
  packed: string,
): { mention: Mention; problem: Problem }[] {
  const group = /\.(uts|git)$/.test(source.name) ? /(?<=^|;)sound\|[^;]*/.exec(packed)?.[0] : undefined
  const suspects = unpackMentions(group ?? '').filter(([, name]: Mention): boolean =>
    isStereo(context.sourceOf(`${name}.wav`)),
  )
  const built = suspects.length > 0 ? context.resource(source.name) : undefined
  if (!built) return []
  const positional = soundObjects(built.bytes)
    .filter((object: GffStruct): boolean => !!valueIn(object, 'Positional'))
    .flatMap((object: GffStruct): readonly GffStruct[] => itemsOf(object, 'Sounds'))
    .map((sample: GffStruct): string => String(valueIn(sample, 'Sound')).toLowerCase())
  return suspects
    .filter(([, name]: Mention): boolean => positional.includes(name))
    .map((mention: Mention) => ({ mention, problem: notMono(`${mention[1]}.wav`) }))
}
