import { dirname, join, resolve } from 'node:path'
import { inDiskCase } from '@modbuild/files'
import { kindOf } from '@modbuild/games'

/** In each folder the first of these wins. */
export const CONFIG_NAMES: readonly string[] = [
  'modbuild.config.ts',
  'modbuild.config.mts',
  'modbuild.config.js',
  'modbuild.config.mjs',
  'modbuild.yaml',
  'modbuild.yml',
  'nasher.cfg',
]

/** The absolute path of the config in the nearest folder, upwards, that has one. */
export function findConfig(cwd: string): string | undefined {
  for (let folder = resolve(cwd); ; folder = dirname(folder)) {
    const name = CONFIG_NAMES.find((candidate) => kindOf(join(folder, candidate)) === 'file')
    if (name !== undefined) return join(inDiskCase(folder), name)
    if (dirname(folder) === folder) return undefined
  }
}

/** nasher refuses a section that it does not know, so the `checks` of its projects stand in a file of their own. */
export const CHECKS_FILE = 'modbuild.checks.yaml'

/** The files in a project's folder that are, or could become, a part of its config. */
export const WATCHED_NAMES: readonly string[] = [...CONFIG_NAMES, CHECKS_FILE, '.nasher/user.cfg']
