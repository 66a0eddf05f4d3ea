import { type FileParts, InputError } from '@modbuild/contract'
import { BMU_PREFIX, findFrames, readMp3 } from './mp3/read.ts'
import { type Sound, unsupported } from './sound.ts'
import { textAt } from './source.ts'
import { readOgg } from './vorbis/read.ts'
import { readWave } from './wave/read.ts'
import { Riff, WWISE_VORBIS } from './wave/riff.ts'
import { ASF_HEADER } from './wma/asf.ts'
import { readWma } from './wma/read.ts'
import { readWem } from './wwise/read.ts'

const WAVE = /^RIF[FX].{4}WAVE/s
/** KotOR's effects start with what looks like an MP3 frame, and are a WAVE from here on. */
const KOTOR_WAVE_AT = 470
const OTHERS: readonly (readonly [RegExp, string])[] = [
  [/^fLaC/, 'FLAC'],
  [/^FORM.{4}AIF/s, 'AIFF'],
  [/^.{4}ftyp/s, 'MP4'],
  [/^RIFF.{4}XWMA/s, 'xWMA'],
  [/^RF64/, 'RF64'],
  [/^MThd/, 'MIDI'],
  [/^BKHD/, 'a Wwise bank in place of one sound'],
]

function readRiff(source: FileParts, start: number): Sound {
  const riff = new Riff(source, start)
  return riff.tag === WWISE_VORBIS ? readWem(riff) : readWave(riff)
}

/** Tells a sound by its content, and reads all but its samples. */
export function readSound(source: FileParts): Sound {
  const head = textAt(source, 0, 32)
  if (WAVE.test(head)) return readRiff(source, 0)
  if (head.startsWith(BMU_PREFIX)) return readMp3(source, 'bmu', BMU_PREFIX.length, source.size)
  if (head.startsWith('OggS')) return readOgg(source)
  if (source.read(0, 16).toString('hex') === ASF_HEADER) return readWma(source)
  if (head.startsWith('\xff\xf3\x60\xc4') && WAVE.test(textAt(source, KOTOR_WAVE_AT, 12))) {
    return readRiff(source, KOTOR_WAVE_AT)
  }
  const other = OTHERS.find(([signature]: readonly [RegExp, string]): boolean => signature.test(head))
  if (other) throw unsupported(other[1])
  if (head.startsWith('ID3') || findFrames(source, 0) !== undefined) return readMp3(source, 'mp3', 0, source.size)
  const start = JSON.stringify(head.slice(0, 8).replace(/[^ -~]/g, '?'))
  const message = head === '' ? 'The file is empty.' : `This is no sound that modbuild knows: it starts with ${start}.`
  throw new InputError('sound/unknown', message)
}
