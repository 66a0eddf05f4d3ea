import { join } from 'node:path'
import type {
  Disk,
  Facts,
  Format,
  FormatContext,
  Library,
  LibraryHost,
  Location,
  Plugin,
  StreamingConverter,
  Task,
  TaskContext,
} from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }

/** This format takes whatever starts as MP3 does, so it belongs after those that have longer signatures. */
const audioFormat: Format = {
  hasSignature: (head: string): boolean =>
    /^(RIF[FX].{4}WAVE|BMU V1\.0|OggS|BKHD|ID3[^ -~]|\xff[\xe2-\xfd]|0&\xb2u\x8ef)/s.test(head),
  hasName: (name: string): boolean => /\.(wav|bmu|mp3|og[ga]|wma|asf|wem|bnk)$/.test(name),
  async describe({ path }: { path: string }, options: FormatContext): Promise<Facts> {
    return (await import('./files.ts')).describeSoundFile(path, options)
  },
  /** A sound is told by its content, so only the output's name counts. */
  converter(_from: string, to: string): StreamingConverter | undefined {
    const kind = (['wav', 'ogg', 'mp3', 'bmu', 'wem'] as const).find((one: string): boolean => to.endsWith(`.${one}`))
    return (
      kind && {
        stream: async (path, out, options): Promise<void> =>
          (await import('./files.ts')).convertSoundFile(path, kind, out, options),
      }
    )
  },
  conversions: 'any sound to x.wav, x.ogg, x.mp3 or x.bmu',
}

/** This is the setting `sounds`. The paths of codebooks are a setting of their own, which no task reads. */
export interface SoundSettings {
  /** Both lists hold globs of resource names. */
  readonly mono?: readonly string[]
  readonly mp3?: readonly string[]
  readonly bitRate?: number
}

export interface SoundTraits {
  readonly channels: number
  readonly isMp3: boolean
}

/** Matches the resource's name, and then the source's own extension if it is to be converted. */
const SOUND_NAME = /^(.*?\.(?:wav|bmu))(\.(?:ogg|oga|wma|asf|wem|mp3|wav|bmu))?$/

/** Tasks find a codebook file under this name, followed by a number. */
export const CODEBOOK = 'codebook#'

const build: Task<SoundTraits | undefined> = {
  name: 'build',
  run: async (context: TaskContext, resource: string): Promise<SoundTraits | undefined> =>
    (await import('./task.ts')).buildSound(context, resource),
}

/** As a library, the files are inputs like any other: adding, changing or removing one is noticed. */
function libraries({ settings, disk }: LibraryHost): Library[] {
  const given = (settings.codebooks as readonly string[] | undefined) ?? []
  const locate = (name: string): Location | undefined => {
    const path = name.startsWith(CODEBOOK) && codebookPaths(given, disk)[Number(name.slice(CODEBOOK.length))]
    return path ? { path } : undefined
  }
  return given.length > 0 ? [{ kind: 'codebooks', id: 'codebooks', locate, names: (): string[] => [] }] : []
}

/** Makes `theme.bmu` of `theme.bmu.ogg`, and checks the sounds that are packed as they are. */
export function audioPlugin(): Plugin {
  const claim = (fileName: string): string | undefined => SOUND_NAME.exec(fileName)?.[1]
  const rules = [{ claim, task: build, gathers: true }]
  return { name: 'audio', version: '1', codes, rules, formats: [audioFormat], libraries }
}

/** The two known libraries have 74 kB each. */
const MAX_BYTES = 1024 * 1024

/** Lists the files that may be codebook libraries, among some files and in some folders. Their content decides. */
export function codebookPaths(given: readonly string[], disk: Disk): string[] {
  const isCandidate = (path: string): boolean => {
    const stats = disk.stat(path)
    return !!stats && !stats.isFolder && stats.size <= MAX_BYTES
  }
  const expand = (path: string): string[] =>
    disk.stat(path)?.isFolder ? disk.list(path).map((name: string): string => join(path, name)) : [path]
  return given.flatMap(expand).filter(isCandidate)
}
