import { readFileSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { readRegistry } from './registry.ts'

/** Holds all that a search for the game depends on, so that a test can stand in for any system. */
export interface Machine {
  readonly platform: NodeJS.Platform
  readonly env: Readonly<Record<string, string | undefined>>
  readonly home: string
  /** Reads a string from the Windows registry. This is slow, because it starts a process. */
  readRegistry(key: string, name: string): string | undefined
}

export function thisMachine(overrides: Partial<Machine> = {}): Machine {
  return {
    platform: overrides.platform ?? process.platform,
    env: overrides.env ?? process.env,
    home: overrides.home ?? homedir(),
    readRegistry: overrides.readRegistry ?? readRegistry,
  }
}

/** A place that we may not look into counts as empty. */
export function kindOf(path: string): 'folder' | 'file' | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats && (stats.isDirectory() ? 'folder' : 'file')
  } catch {
    return undefined
  }
}

export function readIfPresent(path: string): string | undefined {
  if (kindOf(path) !== 'file') return undefined
  try {
    return readFileSync(path, 'utf8').replace(/^\uFEFF/, '')
  } catch {
    return undefined
  }
}
