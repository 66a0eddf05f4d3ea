import {
  type ByteSink,
  chooseSource,
  type FileParts,
  fileNameOf,
  InputError,
  isInputError,
  nameMatcher,
  type TaskContext,
  toDiagnostic,
} from '@modbuild/contract'
import { gameProfile } from '@modbuild/games'
import { checkSound } from './check.ts'
import { readSound } from './identify.ts'
import { CODEBOOK, type SoundSettings, type SoundTraits } from './plugin.ts'
import type { CodebookFile, Sound } from './sound.ts'
import { memorySource, windowed } from './source.ts'
import type { SoundWarning } from './types.ts'
import { type Writing, writeSound } from './write.ts'

/** A result is held in memory until it is stored. This is over an hour and a half of stereo WAVE. */
const MAX_RESULT_BYTES = 1024 ** 3

class MemorySink implements ByteSink {
  readonly #pieces: Buffer[] = []
  readonly #patches: [number, Uint8Array][] = []
  #size = 0

  write(bytes: Uint8Array): void {
    this.#size += bytes.length
    if (this.#size > MAX_RESULT_BYTES) throw new InputError('sound/too-long', 'The built sound would be over 1 GiB.')
    this.#pieces.push(Buffer.from(bytes))
  }

  overwrite(position: number, bytes: Uint8Array): void {
    this.#patches.push([position, bytes])
  }

  toBuffer(): Buffer {
    const whole = Buffer.concat(this.#pieces)
    for (const [position, bytes] of this.#patches) whole.set(bytes, position)
    return whole
  }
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
  const writing: Writing = {
    kind: !isMp3 ? 'wav' : hasPrefix ? 'bmu' : 'mp3',
    maxChannels,
    bitRate,
    codebooks: (): CodebookFile[] => codebooksFor(context),
    warn: (warning: SoundWarning): void => context.report({ ...warning, severity: 'warning' }),
  }
  const sink = new MemorySink()
  await writeSound(sound, sink, writing)
  context.emit(resource, sink.toBuffer())
  return { channels: Math.min(sound.info.channels, maxChannels), isMp3 }
}

/** The file is packed whatever is wrong with it, and is never in memory as a whole. */
function passThrough(context: TaskContext, path: string, isLenient: boolean): SoundTraits | undefined {
  const resource = fileNameOf(path)
  context.emitFile(resource, path)
  const sound = context.scan(path, (file: FileParts): Sound => readSound(windowed(file)))
  for (const finding of checkSound(sound, resource, context.setting('game'))) {
    context.report({
      ...finding,
      file: path,
      severity: isLenient && finding.severity === 'error' ? 'warning' : finding.severity,
    })
  }
  return { channels: sound.info.channels, isMp3: sound.info.codec === 'mp3' }
}

export async function buildSound(context: TaskContext, resource: string): Promise<SoundTraits | undefined> {
  // What nasher builds must build here: it packs every .wav and .bmu as it is, and passes over the other forms.
  const isLenient = context.setting('lenient') === true
  const givesWay = (path: string): boolean => context.setting('plainFormsWin') === true && fileNameOf(path) !== resource
  const paths = context.sources(resource)
  const isPacked = (path: string): boolean => givesWay(path) && /\.(wav|bmu)$/i.test(path)
  for (const path of paths.filter(isPacked)) context.emitFile(fileNameOf(path), path)
  const path = chooseSource(
    context,
    resource,
    paths.filter((one: string): boolean => !isPacked(one)),
    givesWay,
  )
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
