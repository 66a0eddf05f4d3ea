import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { compress, init } from '@bokuweb/zstd-wasm'
import { InputError, type Location, once } from '@modbuild/contract'
import { type FileGuard, readLocation, removeLeftovers, replaceFile, statOf } from '@modbuild/files'
import { checkResourceName, splitResourceName } from '@modbuild/games'
import type { NwsyncContent } from './content.ts'
import {
  isWholeNwsyncData,
  NWSYNC_GAME,
  NWSYNC_VERSION,
  type NwsyncEntry,
  sha1Of,
  writeNwsyncData,
  writeNwsyncManifest,
} from './format.ts'

export interface RepositoryOptions {
  /** Seconds since 1970. */
  readonly created: number
  readonly createdWith: string
  /** It keeps a copy of a manifest's description that another tool wrote. */
  readonly guard?: FileGuard
  readonly groupId?: number
  /** The limit is in MiB. */
  readonly fileLimit?: number
  onProgress?(done: number, total: number): void
}

export interface NwsyncResult {
  /** The manifest's name. */
  readonly sha1: string
  readonly resources: number
  /** How many files in `data/` were not there yet. */
  readonly written: number
}

const NEVER_SERVED: ReadonlySet<string> = new Set(['nss', 'ndb', 'gic'])
const SERVER_ONLY: ReadonlySet<string> = new Set(
  'are dlg fac git ifo itp jrl ncs ptm utc utd ute uti utm utp uts utt utw'.split(' '),
)
/** The game has taken files of this many MiB since version 1.87. Before that it took 15. */
const DEFAULT_FILE_LIMIT = 64
const LEVEL = 3

const startZstd = once(init)

/**
 * Adds a manifest and whatever data it lacks to a repository. Nothing is removed, and until {@link markLatest} is
 * called no client is sent to it.
 */
export async function addToRepository(
  folder: string,
  content: NwsyncContent,
  options: RepositoryOptions,
): Promise<NwsyncResult> {
  const served = servedResources(content, options.fileLimit ?? DEFAULT_FILE_LIMIT)
  checkLatest(join(folder, 'latest'))
  const { resourceTypes } = NWSYNC_GAME
  const entries: NwsyncEntry[] = []
  const storedSizes = new Map<string, number>()
  let written = 0
  for (const [name, location] of served) {
    options.onProgress?.(entries.length, served.length)
    const bytes = readLocation(location, name)
    const sha1 = sha1Of(bytes)
    const { resref, extension } = splitResourceName(name)
    entries.push({ sha1, size: location.size ?? bytes.length, resref, type: resourceTypes.get(extension) as number })
    if (storedSizes.has(sha1)) continue
    const path = join(folder, 'data', 'sha1', sha1.slice(0, 2), sha1.slice(2, 4), sha1)
    let file: Buffer | undefined = statOf(path) && readFileSync(path)
    if (!file || !isWholeNwsyncData(file, bytes.length)) {
      await startZstd()
      file = writeNwsyncData(bytes.length, compress(bytes, LEVEL))
      put(path, file)
      written++
    }
    storedSizes.set(sha1, file.length)
  }

  const manifest = writeNwsyncManifest(entries)
  const sha1 = sha1Of(manifest)
  const facts = {
    version: NWSYNC_VERSION,
    sha1,
    hash_tree_depth: 2,
    module_name: content.name,
    description: content.description,
    includes_module_contents: content.uuid !== undefined,
    includes_client_contents: served.some(([name]) => !SERVER_ONLY.has(splitResourceName(name).extension)),
    total_files: entries.length,
    total_bytes: entries.reduce((sum, { size }) => sum + size, 0),
    // Of all its data and not only of what is new, so that the file does not depend on what was here before.
    on_disk_bytes: [...storedSizes.values()].reduce((sum, size) => sum + size, 0),
    created: options.created,
    created_with: options.createdWith,
    uuid: content.uuid,
    group_id: options.groupId || undefined,
  }
  put(join(folder, 'manifests', sha1), manifest)
  put(join(folder, 'manifests', `${sha1}.json`), Buffer.from(`${JSON.stringify(facts, null, 2)}\n`), options.guard)
  return { sha1, resources: entries.length, written }
}

export function markLatest(folder: string, sha1: string): void {
  put(join(folder, 'latest'), Buffer.from(sha1))
}

/** The file is meant to be replaced by each release, but only if it really holds the name of a manifest. */
function checkLatest(path: string): void {
  if (!statOf(path) || /^\s*([\da-f]{40}\s*)?$/i.test(readLocation({ path, size: 100 }, path).toString())) return
  throw new InputError('output/other-kind', 'This file does not name an NWSync manifest, so it is left as it is', {
    file: path,
    hint: 'Give --nwsync a repository, or a new folder.',
  })
}

/** A file that is right keeps its time, so that a mirror does not copy it again. */
function put(path: string, bytes: Buffer, guard?: FileGuard): void {
  if (statOf(path)?.size === bytes.length && readFileSync(path).equals(bytes)) return
  removeLeftovers(dirname(path))
  if (guard) guard.write(path, bytes)
  else replaceFile(path, bytes)
}

/** All is judged before anything is written. */
function servedResources({ resources }: NwsyncContent, limit: number): [string, Location][] {
  const served = [...resources].filter(([name]) => !NEVER_SERVED.has(splitResourceName(name).extension))
  if (served.length === 0) {
    throw new InputError(
      'nwsync/empty',
      'NWSync would have nothing to serve: there is no hak or talk table with content.',
      {
        hint: 'To distribute the module itself for single players, add --nwsync-module. Never do so for a persistent world.',
      },
    )
  }
  for (const [name, { path, size = statOf(path)?.size ?? 0 }] of served) {
    const problem = checkResourceName(name, NWSYNC_GAME)
    if (problem) throw new InputError('nwsync/bad-resource', `NWSync cannot serve ${name}: ${problem.message}`)
    if (size <= limit * 1024 * 1024) continue
    throw new InputError('nwsync/too-large', `${name} has ${size} bytes, and the limit for NWSync is ${limit} MiB.`, {
      hint: 'Make it smaller, or raise the limit with --nwsync-file-limit.',
    })
  }
  return served
}
