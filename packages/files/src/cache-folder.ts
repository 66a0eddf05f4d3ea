import { existsSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { InputError } from '@modbuild/contract'
import { makeFolder } from './make-folder.ts'
import { explainSystemError } from './system-errors.ts'

/** Says that the names below are ours, in a folder that is not named `.modbuild`. */
const MARK = 'modbuild-cache'
/** What any command may replace or delete in a cache. */
const TAKEN_NAMES = [
  'config',
  'generated',
  'history',
  'links',
  'lock',
  'snapshot',
  'state',
  'state-changes',
  'store',
  'tests',
  'unpacked',
]

function hasOurName(cacheDir: string): boolean {
  return basename(cacheDir) === '.modbuild'
}

/** Refuses a folder in which the cache would take the place of somebody's files. */
export function checkCacheFolder(cacheDir: string): void {
  if (hasOurName(cacheDir)) return
  const has = (...path: string[]): boolean => existsSync(join(cacheDir, ...path))
  // In this order, since a process that is making the cache writes the mark first.
  const taken = TAKEN_NAMES.filter((name) => has(name))
  if (taken.length === 0 || has(MARK)) return
  // A cache of version 0.1.0 may have no mark.
  if (['.', 'tests'].some((part) => has(part, 'lock') && has(part, 'state'))) return
  const message = `${cacheDir} cannot hold the cache, which would take the place of its "${taken.join('", "')}".`
  throw new InputError('cache/in-use', message, { hint: 'Give --cache-dir a new or empty folder.' })
}

/** Only a folder that we made, or that has our name, is ours to hide from git. */
export function makeCacheFolder(cacheDir: string): void {
  checkCacheFolder(cacheDir)
  const [ignore, mark] = [join(cacheDir, '.gitignore'), join(cacheDir, MARK)]
  try {
    const isNew = makeFolder(cacheDir) !== undefined
    if (isNew || (hasOurName(cacheDir) && !existsSync(ignore))) writeFileSync(ignore, '*\n')
    if (!hasOurName(cacheDir) && !existsSync(mark)) writeFileSync(mark, '')
  } catch (error) {
    throw explainSystemError(error, 'write', cacheDir)
  }
}
