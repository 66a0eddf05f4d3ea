import type { SoundTraits } from '@modbuild/audio'
import { findingAt, type LinkContext, type LinkedSource, type Problem, unlessFaulty } from '@modbuild/contract'
import { type GffStruct, readBinary } from '@modbuild/gff'
import { locateInGff } from '../gff/locate.ts'
import type { Kind } from '../kinds.ts'

const CODE = 'link/wrong-sound'

function traitsOf(source: LinkedSource | undefined): Partial<SoundTraits> {
  return (source?.task.startsWith('audio/') && (source.value as Partial<SoundTraits> | undefined)) || {}
}

export function isStereo(source: LinkedSource | undefined): boolean {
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

/** Reports the stereo sounds that a blueprint or an area plays from a place. Only a file that names one is opened. */
export function checkPositionalSounds(context: LinkContext, resource: string): void {
  const suspects = context.mentions(resource, 'sound').filter(([, name]) => isStereo(context.sourceOf(`${name}.wav`)))
  const built = suspects.length > 0 ? context.resource(resource) : undefined
  const root = built && unlessFaulty(() => readBinary(built.bytes).root)
  if (!root) return
  const positional = [root, ...itemsOf(root, 'SoundList')]
    .filter((object: GffStruct): boolean => !!valueIn(object, 'Positional'))
    .flatMap((object: GffStruct): readonly GffStruct[] => itemsOf(object, 'Sounds'))
    .map((sample: GffStruct): string => String(valueIn(sample, 'Sound')).toLowerCase())
  const wanted = suspects.filter(([, name]) => positional.includes(name))
  const [file = resource] = context.sourceOf(resource)?.paths ?? []
  const request = { resource, wanted, isAll: false, settings: context.settings }
  const places = wanted.length > 0 && file !== resource ? locateInGff(context.read(file), request) : []
  for (const [index, [, name]] of wanted.entries())
    context.report(findingAt(notMono(`${name}.wav`), { file, ...places[index]?.[0] }))
}
