import { dirname, join, resolve } from 'node:path'
import { ConfigError } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { CHECKS_FILE, findConfig } from './find-config.ts'
import type { LoadedConfig, LoadOptions } from './loaded.ts'

/** Each kind's code is loaded only for that kind: this runs before every build, even one with nothing to do. */
export async function loadConfig(options: LoadOptions): Promise<LoadedConfig> {
  // Without this a mistyped folder would silently build the project above it.
  if (kindOf(options.cwd) !== 'folder') {
    const message = `There is no folder "${resolve(options.cwd)}"`
    throw new ConfigError([{ severity: 'error', code: 'config/no-folder', message }])
  }
  const path = findConfig(options.cwd)
  if (path === undefined) {
    const message = `There is no modbuild.config.ts, modbuild.yaml or nasher.cfg in "${resolve(options.cwd)}" or above it`
    const hint = "Run modbuild in a project's folder, or name that folder with -C."
    throw new ConfigError([{ severity: 'error', code: 'config/not-found', message, hint }])
  }
  if (!path.endsWith('.cfg')) return (await import('./load-native.ts')).loadNative(path, options)
  const loaded = (await import('./nasher/load-nasher.ts')).loadNasher(path, options)
  if (kindOf(join(dirname(path), CHECKS_FILE)) !== 'file') return loaded
  return (await import('./nasher/checks-file.ts')).withChecksFile(loaded, options)
}
