import { join } from 'node:path'
import {
  checkCacheFolder,
  explainSystemError,
  lockFolder,
  readSealed,
  removeLeftovers,
  removePath,
  sizeOnDisk,
  statOf,
} from '@modbuild/files'
import { contentsOf } from '../tasks/record.ts'
import { dropSnapshot } from './snapshot.ts'
import { loadState, STATE_FILES, type State, saveState } from './state.ts'
import { Store } from './store.ts'

const SEALED = [...STATE_FILES, 'snapshot']
/** All that is ever deleted: --cache-dir may name a folder that holds other things too. */
const OWN = [...SEALED, 'store', 'generated', 'config', 'links']

export interface CacheSummary {
  readonly bytes: number
  readonly tasks: number
  readonly results: number
  /** What pruning would free. */
  readonly unusedBytes: number
}

export type Chore = 'verify' | 'prune' | 'clear'

/** Drops the results that the state no longer refers to. Given the cache's folder, it also saves the state there. */
export function persist(cacheDir: string | undefined, state: State, store: Store, isThorough = false): void {
  const live = new Set<string>()
  for (const record of state.records.values()) for (const { hash } of contentsOf(record)) live.add(hash)
  store.retain(live, isThorough)
  if (cacheDir !== undefined) {
    saveState(cacheDir, state)
    removeLeftovers(cacheDir)
  }
  store.sweep()
}

export function summarizeCache(cacheDir: string): CacheSummary {
  const { records, blobs } = loadState(cacheDir)
  const used = [...blobs.values()].reduce((sum, [, , size]) => sum + size, 0)
  return {
    bytes: OWN.reduce((sum, name) => sum + sizeOnDisk(join(cacheDir, name)), 0),
    tasks: records.size,
    results: blobs.size,
    unusedBytes: Math.max(0, sizeOnDisk(join(cacheDir, 'store')) - used),
  }
}

/** Waits for any build, does the chore, and gives the number of damaged entries that it found and dropped. */
export async function tendCache(cacheDir: string, chore: Chore, onWait: () => void): Promise<number> {
  if (!statOf(cacheDir)) return 0
  checkCacheFolder(cacheDir)
  const remove = (name: string): void => removePath(join(cacheDir, name), { recursive: true })
  let release: (() => void) | undefined
  try {
    release = await lockFolder(cacheDir, onWait)
    if (chore === 'clear') {
      OWN.forEach(remove)
      return 0
    }
    const broken = SEALED.filter((name) => statOf(join(cacheDir, name)) && !readSealed(join(cacheDir, name)))
    broken.forEach(remove)
    const state = loadState(cacheDir)
    const store = new Store(join(cacheDir, 'store'), state.blobs)
    const damaged = broken.length + (chore === 'verify' ? store.dropDamaged() : 0)
    store.close()
    if (chore === 'prune') remove('generated')
    if (chore === 'prune' || damaged > 0) {
      dropSnapshot(cacheDir)
      persist(cacheDir, { ...state, base: undefined }, store, chore === 'prune')
    }
    return damaged
  } catch (error) {
    throw explainSystemError(error, 'write', cacheDir)
  } finally {
    release?.()
  }
}
