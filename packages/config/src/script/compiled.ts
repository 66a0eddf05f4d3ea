import { hash } from 'node:crypto'
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { threadId } from 'node:worker_threads'
import { makeCacheFolder, makeFolder } from '@modbuild/files'

/** A config and all that it imports, as the body of one async function. */
export interface CompiledConfig {
  readonly code: string
  /** A source map, as JSON. It is parsed only when the config throws. */
  readonly map: string
  /** The absolute path and the content's hash of each file that `code` depends on. */
  readonly inputs: readonly (readonly [path: string, hash: string])[]
  /** The entry files of the installed packages that are left for Node to load. */
  readonly external: readonly string[]
}

/** The names by which compiled code reaches out. */
export const HOST_API = '__modbuildApi'
export const HOST_REQUIRE = '__modbuildRequire'
export const HOST_RESULT = '__modbuildResult'

export function digest(content: string | Uint8Array): string {
  return hash('sha256', content)
}

/** The saved code, if it is whole, was saved under this `key`, and none of its inputs has changed. */
export function readCompiled(path: string, key: string): CompiledConfig | undefined {
  try {
    const saved = readFileSync(path, 'utf8')
    const body = saved.slice(saved.indexOf('\n') + 1)
    if (saved !== sealed(body, key)) return undefined
    const compiled: CompiledConfig = JSON.parse(body)
    return compiled.inputs.every(([input, known]) => digest(readFileSync(input)) === known) ? compiled : undefined
  } catch {
    return undefined
  }
}

/** `path` is in a subfolder of the cache. A failure is passed over: without the cache a config only loads more slowly. */
export function saveCompiled(path: string, key: string, compiled: CompiledConfig): void {
  const temporary = `${path}.${process.pid}-${threadId}`
  try {
    makeCacheFolder(dirname(dirname(path)))
    makeFolder(dirname(path))
    try {
      writeFileSync(temporary, sealed(JSON.stringify(compiled), key))
      renameSync(temporary, path)
    } finally {
      rmSync(temporary, { force: true })
    }
  } catch {}
}

function sealed(body: string, key: string): string {
  return `${digest(`${key}\n${body}`)}\n${body}`
}
