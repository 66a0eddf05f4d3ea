import { InputError } from '@modbuild/contract'
import { ByteReader, ByteWriter } from '@modbuild/io'
import { NONE } from '../model.ts'

/** NWN2 and KotOR both call their sound sets V1.1, so each layout is named for the game that brought it. */
export const LAYOUTS = ['nwn', 'nwn2', 'kotor'] as const

export type Layout = (typeof LAYOUTS)[number]

export interface Sound {
  /** This is a resref, or is empty. KotOR has none, and plays the sound of the string. */
  readonly sound: string
  /** This is `0xFFFFFFFF` if there is no string. */
  readonly strref: number
}

export interface SoundSet {
  readonly layout: Layout
  readonly sounds: readonly Sound[]
}

export const SILENCE: Sound = { sound: '', strref: NONE }
export const NAME_SIZES: Readonly<Record<Layout, number>> = { nwn: 16, nwn2: 32, kotor: 0 }
/** The games use under sixty sounds. */
export const SOUND_COUNT_LIMIT = 4096
const HEADER = 40
const KOTOR_HEADER = 12

export function readSoundSet(bytes: Uint8Array): SoundSet {
  const reader = new ByteReader(bytes, 'ssf')
  const signature = reader.latin1(8, 'the signature')
  if (signature !== 'SSF V1.0' && signature !== 'SSF V1.1') {
    throw new InputError('ssf/not-ssf', 'The file does not start with "SSF V1.0" or "SSF V1.1"')
  }
  const first = reader.u32('the header')
  // Where NWN2 has its count, KotOR has an offset, which is 12. An NWN2 file of 12 sounds is told by its size.
  const isTwelve = bytes.length === HEADER + 12 * 40 && reader.u32('the header') === HEADER
  const layout = signature === 'SSF V1.0' ? 'nwn' : first === KOTOR_HEADER && !isTwelve ? 'kotor' : 'nwn2'
  reader.seek(KOTOR_HEADER)
  const length = layout === 'kotor' ? Math.ceil(reader.remaining / 4) : first
  if (length > SOUND_COUNT_LIMIT)
    throw reader.error('too-large', `${length} sounds pass the limit of ${SOUND_COUNT_LIMIT}`, 8)
  const table =
    layout === 'kotor' ? undefined : reader.section(reader.u32('the header'), length * 4, 'the table of sounds')
  const sounds = Array.from({ length }, (_: unknown, index: number): Sound => {
    if (table) reader.seek(table.u32('an offset'))
    const sound = reader.padded(NAME_SIZES[layout], `sound ${index}`)
    return { sound, strref: reader.u32(`the strref of sound ${index}`) }
  })
  return { layout, sounds }
}

export function writeSoundSet({ layout, sounds }: SoundSet): Buffer {
  const size = NAME_SIZES[layout]
  const out = new ByteWriter().latin1(layout === 'nwn' ? 'SSF V1.0' : 'SSF V1.1')
  if (layout === 'kotor') out.u32(KOTOR_HEADER)
  else {
    out.u32(sounds.length).u32(HEADER).zeros(24)
    for (const index of sounds.keys()) out.u32(HEADER + sounds.length * 4 + index * (size + 4))
  }
  for (const { sound, strref } of sounds) out.padded(sound, size).u32(strref)
  return out.toBuffer()
}

// These say what each place in a sound set is for. The words are those that ssf2xml prints.
const NEVERWINTER = `Attack BattleCry1 BattleCry2 BattleCry3 HealMe Help Enemies Flee Taunt GuardMe Hold GruntAttack1
  GruntAttack2 GruntAttack3 Pain1 Pain2 Pain3 NearDeath Death Poisoned SpellFailed WeaponSucks FollowMe
  LookHere Group MoveOver PickLock Search Hide CanDo CantDo TaskComplete Encumbered Selected Hello Yes No
  Stop Rest Bored Goodbye Thanks Laugh Cuss Cheer TalkToMe GoodIdea BadIdea Threaten`.split(/\s+/)

const KOTOR =
  `BattleCry1 BattleCry2 BattleCry3 BattleCry4 BattleCry5 BattleCry6 Selected1 Selected2 Selected3 GruntAttack1
  GruntAttack2 GruntAttack3 Pain1 Pain2 NearDeath Death Critical WeaponSucks FoundMine DisabledMine Hide
  Search PickLock CanDo CantDo Single Group Poisoned`.split(/\s+/)

export function labelsOf(layout: Layout): readonly string[] {
  return layout === 'kotor' ? KOTOR : NEVERWINTER
}

/** Says how many sounds the game's own files have. */
export function usualCount(layout: Layout): number {
  return layout === 'kotor' ? 40 : NEVERWINTER.length
}
