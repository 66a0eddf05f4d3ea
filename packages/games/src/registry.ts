import { readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { memoize } from '@modbuild/contract'

/** `reg query` prints in the console's code page, which lacks many letters. An exported file is always UTF-16. */
const exportKey = memoize((key: string): string => {
  // The module is loaded late, because that costs more than the whole search does on other systems.
  const { spawnSync } = process.getBuiltinModule('node:child_process')
  const program = join(process.env.windir ?? 'C:\\Windows', 'System32', 'reg.exe')
  const file = join(tmpdir(), `modbuild-${crypto.randomUUID()}.reg`)
  try {
    spawnSync(program, ['export', key, file, '/y'], { stdio: 'ignore', timeout: 5000, windowsHide: true })
    const text = readFileSync(file, 'utf16le')
    rmSync(file)
    return text
  } catch {
    // There is no such key, or the registry is closed to this user.
    return ''
  }
})

/** Finds a text value of the first key in an exported file. Variables in an expandable text are filled in. */
export function exportedValue(exported: string, name: string, env: NodeJS.ProcessEnv): string | undefined {
  const [, firstKey = ''] = exported.replace(/,\\\r?\n\s*/g, ',').split(/^\[/m)
  const start = `"${name}"=`.toLowerCase()
  const line = firstKey.split(/\r?\n/).find((each) => each.toLowerCase().startsWith(start))
  const [, quoted, hex] = /^(?:"(.*)"|hex\(2\):(.*))$/.exec(line?.slice(start.length) ?? '') ?? []
  if (hex === undefined) return quoted?.replace(/\\(.)/g, '$1')
  const text = Buffer.from(hex.replaceAll(',', ''), 'hex').toString('utf16le').replace(/\0.*/s, '')
  return text.replace(/%([^%]+)%/g, (written, variable) => env[variable] ?? written)
}

export function readRegistry(key: string, name: string): string | undefined {
  return exportedValue(exportKey(key), name, process.env)
}
