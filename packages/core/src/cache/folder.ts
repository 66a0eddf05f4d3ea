import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'

/** Only a folder that we made, or that has our name, is ours to hide from git. */
export function makeCacheFolder(cacheDir: string): void {
  const ignore = join(cacheDir, '.gitignore')
  const isNew = mkdirSync(cacheDir, { recursive: true }) !== undefined
  if (isNew || (basename(cacheDir) === '.modbuild' && !existsSync(ignore))) writeFileSync(ignore, '*\n')
}
