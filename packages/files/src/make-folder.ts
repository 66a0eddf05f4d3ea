import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { statOf } from './stamp.ts'

/**
 * Makes a folder and those above it, and gives the highest that it made. Node's own `recursive` never returns where the
 * system denies that a folder can exist although its parent does, as below `/proc`.
 */
export function makeFolder(path: string): string | undefined {
  if (statOf(path)?.isDirectory()) return undefined
  const parent = dirname(path)
  const highest = parent === path || statOf(parent) ? undefined : makeFolder(parent)
  try {
    mkdirSync(path)
  } catch (error) {
    // Another process may have been quicker.
    if (statOf(path)?.isDirectory()) return highest
    throw error
  }
  return highest ?? path
}
