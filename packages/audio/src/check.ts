import type { Diagnostic } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { type Sound, unsupported } from './sound.ts'
import type { SoundInfo, SoundWarning } from './types.ts'

const USUAL_RATES = [11025, 22050, 32000, 44100, 48000]
const FOREIGN: Readonly<Record<string, string>> = { ogg: 'Ogg Vorbis', asf: 'WMA', wwise: 'Wwise Vorbis' }

/** What the file is, if the game cannot play that under this name. */
function unplayable({ format, codec }: SoundInfo, resource: string, game: GameId | undefined): string | undefined {
  if (Object.hasOwn(FOREIGN, format)) return FOREIGN[format]
  if (format === 'kotor-sound') return 'in the format of KotOR'
  if (resource.endsWith('.bmu')) return codec.startsWith('mp') ? undefined : 'a WAVE'
  return format === 'mp3' && !gameProfile(game).features.plainMp3 ? 'MP3 without the "BMU V1.0" prefix' : undefined
}

/** What is wrong with a `.wav` or `.bmu` that is packed as it is. */
export function checkSound(sound: Sound, resource: string, game: GameId | undefined): Diagnostic[] {
  const { info } = sound
  const as =
    (severity: Diagnostic['severity']) =>
    (warning: SoundWarning): Diagnostic => ({ ...warning, severity })
  const found = [...sound.warnings.map(as('warning')), ...(sound.notes ?? []).map(as('info'))]
  if (!gameProfile(game).features.soundChecks) return found
  const mono = info.channels > 2 ? ' --mono' : ''
  const hint = `"modbuild convert IN OUT${resource.slice(-4)}${mono}" makes a file that plays.`
  const what = unplayable(info, resource, game)
  if (what) {
    const message = `The file is ${what}, which the game does not play as a ${resource.slice(-4)}.`
    found.push({ severity: 'error', code: 'sound/wrong-format', message, hint })
  } else if (info.samples === undefined) {
    const message = `${unsupported(`a WAVE in the codec "${info.codec}"`).message} The game is not known to play it.`
    found.push({ severity: 'warning', code: 'sound/unsupported', message, hint: 'Save it as 16-bit PCM.' })
  } else if ((info.bitsPerSample ?? 0) > 16 || info.channels > 2) {
    const shape = info.channels > 2 ? `${info.channels} channels` : `${info.bitsPerSample} bits a sample`
    const message = `The sound has ${shape}, which the game is not known to play.`
    found.push({ severity: 'warning', code: 'sound/unusual-format', message, hint })
  }
  if (info.variableBitRate) {
    const message = 'The MP3 has a variable bit rate, and the game asks for a constant one.'
    found.push({ severity: 'warning', code: 'sound/variable-bit-rate', message, hint })
  }
  if (!USUAL_RATES.includes(info.sampleRate)) {
    const message = `The sample rate is ${info.sampleRate} Hz. Nearly all sounds in mods have 22050 or 44100.`
    found.push({ severity: 'info', code: 'sound/unusual-rate', message })
  }
  return found
}
