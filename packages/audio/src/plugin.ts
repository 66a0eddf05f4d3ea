import type { Library, LibraryHost, Location, Plugin, Task, TaskContext } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import { codebookPaths } from './codebook-paths.ts'
import { audioFormat } from './format.ts'

/** The project's setting `sounds`. The paths of codebooks are a setting of their own, which no task reads. */
export interface SoundSettings {
  /** Globs of resource names. */
  readonly mono?: readonly string[]
  readonly mp3?: readonly string[]
  readonly bitRate?: number
}

/** What a sound's task tells the checks that know how the sound is used. */
export interface SoundTraits {
  readonly channels: number
  readonly isMp3: boolean
}

/** The resource, and then the source's own extension if it is to be converted. */
export const SOUND_NAME: RegExp = /^(.*?\.(?:wav|bmu))(\.(?:ogg|oga|wma|asf|wem|mp3|wav|bmu))?$/

/** Followed by a number, it is the name under which tasks find a codebook file. */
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
  return {
    name: 'audio',
    version: '1',
    codes,
    rules: [{ claim, task: build, gathers: true }],
    formats: [audioFormat],
    libraries,
  }
}
