import {
  type ByteSink,
  chooseSource,
  type Diagnostic,
  type FileParts,
  fileNameOf,
  InputError,
  isInputError,
  nameMatcher,
  type TaskContext,
  toDiagnostic,
} from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { ByteWriter } from '@modbuild/io'
import { readSound } from './identify.ts'
import { CODEBOOK, type SoundSettings, type SoundTraits } from './plugin.ts'
import { type CodebookFile, type Sound, type SoundInfo, type SoundWarning, unsupported } from './sound.ts'
import { memorySource, windowed } from './source.ts'
import { writeSound } from './write.ts'

/** A result is held in memory until it is stored. This is over an hour and a half of stereo WAVE. */
const MAX_RESULT_BYTES = 1024 ** 3

function sinkInto(out: ByteWriter): ByteSink {
  const write = (bytes: Uint8Array): void => {
    if (out.length + bytes.length <= MAX_RESULT_BYTES) out.bytes(bytes)
    else throw new InputError('sound/too-long', 'The built sound would be over 1 GiB.')
  }
  return { write, overwrite: (position: number, bytes: Uint8Array): void => out.toBuffer().set(bytes, position) }
}

function codebooksFor(context: TaskContext): CodebookFile[] {
  const files: CodebookFile[] = []
  for (let path = context.find(`${CODEBOOK}0`); path !== undefined; path = context.find(CODEBOOK + files.length)) {
    files.push({ name: `codebook file ${files.length + 1}`, bytes: context.read(path).bytes })
  }
  return files
}

async function convert(context: TaskContext, resource: string, path: string): Promise<SoundTraits> {
  const sound = readSound(memorySource(context.read(path).bytes))
  const { mono = [], mp3 = [], bitRate } = context.setting<SoundSettings>('sounds') ?? {}
  const isMp3 = resource.endsWith('.bmu') || nameMatcher(mp3)(resource)
  const hasPrefix = resource.endsWith('.bmu') || gameProfile(context.setting('game')).features.soundChecks
  const maxChannels = nameMatcher(mono)(resource) ? 1 : 2
  const out = new ByteWriter()
  await writeSound(sound, sinkInto(out), {
    kind: !isMp3 ? 'wav' : hasPrefix ? 'bmu' : 'mp3',
    maxChannels,
    bitRate,
    codebooks: (): CodebookFile[] => codebooksFor(context),
    warn: (warning: SoundWarning): void => context.report({ ...warning, severity: 'warning' }),
  })
  context.emit(resource, out.toBuffer())
  return { channels: Math.min(sound.info.channels, maxChannels), isMp3 }
}

/** The file is packed whatever is wrong with it, and is never in memory as a whole. */
function passThrough(context: TaskContext, path: string, isLenient: boolean): SoundTraits | undefined {
  const resource = fileNameOf(path)
  context.emitFile(resource, path)
  const sound = context.scan(path, (file: FileParts): Sound => readSound(windowed(file)))
  for (const finding of checkSound(sound, resource, context.setting('game'))) {
    const severity = isLenient && finding.severity === 'error' ? 'warning' : finding.severity
    context.report({ ...finding, file: path, severity })
  }
  return { channels: sound.info.channels, isMp3: sound.info.codec === 'mp3' }
}

export async function buildSound(context: TaskContext, name: string): Promise<SoundTraits | undefined> {
  const resource = fileNameOf(name)
  // What nasher builds must build here: it packs every .wav and .bmu as it is, and passes over the other forms.
  const isLenient = context.setting('lenient') === true
  const givesWay = (path: string): boolean => context.setting('plainFormsWin') === true && fileNameOf(path) !== resource
  const paths = context.sources(name)
  const isPacked = (path: string): boolean => givesWay(path) && /\.(wav|bmu)$/i.test(path)
  for (const path of paths.filter(isPacked)) context.emitFile(fileNameOf(path), path)
  const others = paths.filter((one: string): boolean => !isPacked(one))
  const path = chooseSource(context, resource, others, givesWay)
  if (path === undefined) return undefined
  const isAsItIs = fileNameOf(path) === resource
  try {
    return isAsItIs ? passThrough(context, path, isLenient) : await convert(context, resource, path)
  } catch (error) {
    if (!isInputError(error) || !error.code.startsWith('sound/')) throw error
    // That modbuild cannot read a file does not prove that the game cannot.
    context.report({ ...toDiagnostic(error, path), severity: isAsItIs || isLenient ? 'warning' : 'error' })
    return undefined
  }
}

const USUAL_RATES = [11025, 22050, 32000, 44100, 48000]
const FOREIGN: Readonly<Record<string, string>> = { ogg: 'Ogg Vorbis', asf: 'WMA', wwise: 'Wwise Vorbis' }

function unplayable({ format, codec }: SoundInfo, resource: string, game: GameId | undefined): string | undefined {
  if (Object.hasOwn(FOREIGN, format)) return FOREIGN[format]
  if (format === 'kotor-sound') return 'in the format of KotOR'
  if (resource.endsWith('.bmu')) return codec.startsWith('mp') ? undefined : 'a WAVE'
  return format === 'mp3' && !gameProfile(game).features.plainMp3 ? 'MP3 without the "BMU V1.0" prefix' : undefined
}

function checkSound(sound: Sound, resource: string, game: GameId | undefined): Diagnostic[] {
  const { info } = sound
  const found = sound.warnings.map((warning): Diagnostic => ({ ...warning, severity: 'warning' }))
  for (const note of sound.notes ?? []) found.push({ ...note, severity: 'info' })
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
