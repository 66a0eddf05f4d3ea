import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { usageError } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import type { Reporter, ReporterName } from './reporters/reporter.ts'

/** What the loader knows about the installed copy. */
export interface Host {
  /** The hash of the bundle. */
  readonly buildId: string
  readonly workerFile: string
  readonly packageRoot: string
}

/** The flags that all commands take. */
export interface SharedFlags {
  readonly C?: string
  readonly game?: GameId
  readonly gameData?: readonly string[]
  readonly codebooks?: readonly string[]
  readonly userDir?: string
  readonly cacheDir?: string
  readonly cache: boolean
  /** False for `--no-remote-cache`. */
  readonly remoteCache?: string | false
  readonly remoteReadOnly?: boolean
  readonly jobs?: number
  readonly keepGoing?: boolean
  readonly frozen?: boolean
  readonly strict?: boolean
  readonly reporter: ReporterName
}

/** One call of the command line. */
export interface Invocation {
  readonly host: Host
  /** Absolute, with `-C` applied. */
  readonly cwd: string
  readonly flags: SharedFlags
  readonly reporter: Reporter
}

/** Success; errors in the mod; a wrong call or config. */
export type ExitCode = 0 | 1 | 2

/** A path that must exist. It counts from `-C`, or failing that from where the command was typed. */
export function inputPath({ cwd }: Invocation, path: string): string {
  const found = [resolve(cwd, path), resolve(path)].find(existsSync)
  if (found === undefined) throw usageError('no-such-path', `"${path}" does not exist.`)
  return found
}
