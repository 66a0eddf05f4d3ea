import { createRequire, SourceMap, type SourceMapping } from 'node:module'
import { dirname, join, relative, resolve } from 'node:path'
import { compileFunction } from 'node:vm'
import { addTracer } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { fatal, type LazyPlace } from '../config-error.ts'
import { readConfigText } from '../config-text.ts'
import type { LoadOptions, OwnModules } from '../loaded.ts'
import { displayPath, withSlashes } from '../paths.ts'
import type { RawConfig } from '../raw-config.ts'
import { defineConfig } from '../types.ts'
import {
  type CompiledConfig,
  digest,
  HOST_API,
  HOST_REQUIRE,
  HOST_RESULT,
  readCompiled,
  saveCompiled,
} from './compiled.ts'
import { InstalledCode } from './installed-code.ts'
import { scriptLocator } from './locate-key.ts'
import { isInstalled } from './packages.ts'

/** Raise it when `compileConfig` would give other code for the same files. */
const FORMAT = 3

/** Runs a TypeScript or JavaScript config, compiling it only if it has changed. */
export async function readScript(entry: string, options: LoadOptions): Promise<RawConfig> {
  const root = dirname(entry)
  const { modules = (): undefined => undefined } = options
  const api = modules('modbuild')?.() ?? { defineConfig }
  const cacheDir = options.cacheDir ?? join(root, '.modbuild')
  // Several projects may share one cache folder.
  const saveAs = options.cache === false ? undefined : resolve(cacheDir, 'config', digest(entry).slice(0, 16))
  const compiled = await compiledConfig(entry, api, modules, saveAs)
  const packages = new InstalledCode(entry, saveAs && `${saveAs}-packages`)
  const value = await packages.track(() => run(compiled, entry, api, modules))
  if (value === undefined) {
    const hint = 'End it with: export default defineConfig({ … })'
    throw fatal(
      () => ({ file: displayPath(entry, root) }),
      'config/no-export',
      'The config has no default export',
      hint,
    )
  }
  const files = [...new Set([entry, ...compiled.inputs.map(([path]) => path).filter((path) => !isInstalled(path))])]
  const hasPlugins = Object.hasOwn(Object(value), 'plugins')
  const installed = hasPlugins ? packages.hashes([...compiled.external, ...compiled.inputs.map(([path]) => path)]) : []
  const codeHash = digest(
    [...compiled.inputs, ...installed].map(([path, hash]) => `${withSlashes(relative(root, path))} ${hash}`).join('\n'),
  )
  return { value, locate: scriptLocator(files, root), files, codeHash }
}

async function compiledConfig(
  entry: string,
  api: object,
  modules: OwnModules,
  path: string | undefined,
): Promise<CompiledConfig> {
  const apiNames = Object.keys(api).filter((name) => name !== 'default' && /^[A-Za-z_$][\w$]*$/.test(name))
  const key = JSON.stringify([FORMAT, entry, apiNames.sort()])
  const saved = path && readCompiled(path, key)
  if (saved) return saved
  const compiled = await (await import('./compile.ts')).compileConfig(entry, apiNames, modules)
  if (path) saveCompiled(path, key, compiled)
  return compiled
}

async function run(compiled: CompiledConfig, entry: string, api: object, modules: OwnModules): Promise<unknown> {
  const filename = `${entry}.compiled`
  const load = createRequire(entry)
  const ours = (name: string): unknown => (name === 'modbuild' ? api : modules(name)?.())
  const require = Object.assign((name: string): unknown => ours(name) ?? load(name), load)
  addTracer(filename, (stack: string): string | undefined => {
    const { file, line, column } = thrownAt(stack, filename, compiled, entry)()
    return line === undefined ? undefined : `${file}:${line}:${column}`
  })
  let exported: unknown
  try {
    const body = `'use strict'; return (async () => {\n${compiled.code}\n})()`
    const parameters = ['require', HOST_REQUIRE, HOST_API, HOST_RESULT]
    await compileFunction(body, parameters, { filename, lineOffset: -1 })(
      require,
      require,
      api,
      (value: unknown): void => {
        exported = value
      },
    )
    return await exported
  } catch (error) {
    const { message = String(error), stack = '' } = Object(error) as Partial<Error>
    // Node adds the chain of requires to its message, which is a stack trace by another name.
    const cause = String(message).split('\nRequire stack:')[0]
    throw fatal(
      thrownAt(String(stack), filename, compiled, entry),
      'config/threw',
      `The config stopped with an error: ${cause}`,
    )
  }
}

/** The innermost call in a stack trace that is in one of the user's own files. */
function thrownAt(stack: string, filename: string, compiled: CompiledConfig, entry: string): LazyPlace {
  const root = dirname(entry)
  const map = new SourceMap(JSON.parse(compiled.map))
  for (const rest of stack.split(`${filename}:`).slice(1)) {
    const [, line, column] = /^(\d+):(\d+)/.exec(rest) ?? []
    const origin: Partial<SourceMapping> = line === undefined ? {} : map.findEntry(Number(line) - 1, Number(column) - 1)
    const { originalSource, originalLine = 0, originalColumn = 0 } = origin
    if (originalSource === undefined) continue
    const path = resolve(root, decodeURIComponent(originalSource))
    if (isInstalled(path) || kindOf(path) !== 'file') continue
    const source = readConfigText(path, root)
    return source.where(source.offsetOf(originalLine + 1, originalColumn + 1))
  }
  return () => ({ file: displayPath(entry, root) })
}
