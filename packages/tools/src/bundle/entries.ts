// The files that `exports` in package.json leads to. Each only reaches into the bundle, through its loader.
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { specifierEndings } from '@modbuild/bundler'
import { allPlugins } from '@modbuild/workspace'
import type { Metafile } from 'esbuild'
import { DIST, ROOT } from '../root.ts'

const API = 'packages/public/src/api.ts'
const LIBRARY_LIST = 'packages/public/src/entries.cjs'
const BUNDLER_OPTIONS = 'packages/bundler/src/options.ts'
const BUNDLERS = ['esbuild', 'rollup', 'vite']

/** The type of a file that is imported through each plugin. It comes from the sub-path of the plugin's name. */
const DATA_TYPES: Readonly<Record<string, string>> = {
  twoda: 'TableData',
  tlk: 'TlkData',
  gff: 'GffData',
  'le-strings': 'StringsByLanguage',
}

const require = createRequire(import.meta.url)

function write(name: string, ...lines: string[]): void {
  writeFileSync(join(DIST, name), `${lines.join('\n')}\n`)
}

function typesOf(source: string): string {
  return `../types/${source.replace(/\.ts$/, '.js')}`
}

/** The ES module takes its values from the CommonJS one, so that both give the very same. */
function writeModule(stem: string, value: string): void {
  const toRoot = stem.includes('/') ? '../..' : '..'
  write(`${stem}.cjs`, `module.exports = require('${toRoot}/bin/load.cjs').load().bundle.${value}`)
  const names = Object.keys(require(join(DIST, `${stem}.cjs`))).join(', ')
  write(`${stem}.js`, `import api from './${stem.replace(/.*\//, '')}.cjs'`, '', `export const { ${names} } = api`)
}

function writeBundlerPlugin(name: string): void {
  write(
    `entries/${name}.cjs`,
    "const { bundle } = require('../../bin/load.cjs').load()",
    '',
    `module.exports = bundle.loadBundlerPlugins().${name}`,
    'module.exports.default = module.exports',
  )
  write(`entries/${name}.js`, `export { default } from './${name}.cjs'`)
  write(
    `entries/${name}.d.ts`,
    `import type { Plugin } from '${name}'`,
    `import type { Options } from '${typesOf(BUNDLER_OPTIONS)}'`,
    '',
    'export type { Options }',
    'export default function modbuild(options?: Options): Plugin',
  )
}

function writeClientTypes(): void {
  const declarations = allPlugins().flatMap(({ name, formats = [] }) =>
    formats
      .flatMap(({ data }) => specifierEndings(data?.endings ?? []))
      .map(
        (ending) =>
          `declare module '*${ending}' { const data: import('modbuild/${name}').${DATA_TYPES[name]}; export default data }`,
      ),
  )
  write('entries/client.d.ts', ...declarations)
}

/** Call it once the bundle is written. It gives the sources whose declarations the entries need. */
export function writeEntries({ inputs }: Metafile): string[] {
  mkdirSync(join(DIST, 'entries'))
  writeModule('index', 'loadApi()')
  // Each line of the list has one `require`, so names and sources come in the same order.
  const names = Object.keys(require(join(ROOT, 'bin/load.cjs')).load().bundle.LIBRARIES)
  const sources = inputs[LIBRARY_LIST].imports
    .map(({ path }) => path)
    .filter((path) => !path.startsWith('packages/public/'))
  if (names.length !== sources.length) throw new Error(`Each entry in ${LIBRARY_LIST} must require one module.`)
  for (const [index, name] of names.entries()) {
    writeModule(`entries/${name}`, `LIBRARIES['${name}']()`)
    write(`entries/${name}.d.ts`, `export * from '${typesOf(sources[index])}'`)
  }
  for (const name of BUNDLERS) writeBundlerPlugin(name)
  writeClientTypes()
  return [API, BUNDLER_OPTIONS, ...sources]
}
