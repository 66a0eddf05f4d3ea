import { dirname, join } from 'node:path'
import { readIfPresent } from '@modbuild/games'

export function isInstalled(path: string): boolean {
  return /[/\\]node_modules[/\\]/.test(path)
}

/**
 * The `package.json` of an installed package that is better left to Node than bundled, given its entry file.
 * CommonJS is left, since it may load native code or work out what to require. ES modules are bundled, since
 * `require` cannot load them all; so is any package that mentions modbuild, so that a plugin gets the running copy.
 */
export function unbundledManifest(entry: string): string | undefined {
  if (!isInstalled(entry) || !/\.(c?js|node)$/.test(entry)) return undefined
  for (let folder = dirname(entry); isInstalled(folder); folder = dirname(folder)) {
    const path = join(folder, 'package.json')
    const manifest = readIfPresent(path)
    if (manifest === undefined) continue
    const isModule = entry.endsWith('.js') && /"type"\s*:\s*"module"/.test(manifest)
    return isModule || manifest.includes('modbuild') ? undefined : path
  }
  return undefined
}
