// Bundles the program to several files, which `bin/load.cjs` loads as they are needed. In each, a module of another
// part is replaced by a stand-in that borrows its exports.
import { hash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { groupBy } from '@modbuild/contract'
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild'
import { MANIFEST, ROOT } from '../root.ts'
import { withDirectImports } from './direct-imports.ts'
import { ENTRY, libraryOf, type Plan, planParts, START } from './plan.ts'

const DIRECT_IMPORTS: Plugin = {
  name: 'direct-imports',
  setup: (host) =>
    host.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: withDirectImports(readFileSync(path, 'utf8')),
      loader: 'ts',
    })),
}

const OPTIONS = {
  plugins: [DIRECT_IMPORTS],
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  // The default entry of jsonc-parser breaks once it is bundled.
  mainFields: ['module', 'main'],
  // What users install beside us: esbuild has a binary, and the codecs' licences ask that they can be replaced.
  external: Object.keys(MANIFEST.dependencies),
  // `import()` throws inside a script that comes from the code cache.
  supported: { 'dynamic-import': false },
  define: { 'import.meta': '__meta' },
  minify: true,
  lineLimit: 200,
  legalComments: 'none',
  metafile: true,
  write: false,
} as const satisfies BuildOptions

/** The modules that one part takes from another, with the names that each exports; none for CommonJS. */
type Loans = ReadonlyMap<string, { readonly key: number; readonly names?: readonly string[] }>

export interface Parts {
  /** The keys are names in `dist`. */
  readonly files: ReadonlyMap<string, string | Buffer>
  readonly whole: Metafile
}

async function findLoans({ inputs }: Metafile, plan: Plan): Promise<Loans> {
  const crossing = [...plan].flatMap(([path, part]) =>
    inputs[path].imports.map((found) => found.path).filter((next) => (plan.get(next) ?? part) !== part),
  )
  const paths = [...new Set([ENTRY, ...crossing])]
  const modules = paths.filter((path) => inputs[path].format === 'esm')
  const changing = modules.find(
    (path) => !libraryOf(path) && /^export (let|var) /m.test(readFileSync(join(ROOT, path), 'utf8')),
  )
  if (changing) throw new Error(`${changing} exports a variable, and another part would see only its first value.`)
  const { metafile } = await build({
    ...OPTIONS,
    entryPoints: modules.map((path, index) => ({ in: path, out: String(index) })),
    outdir: 'unwritten',
    format: 'esm',
    splitting: true,
    supported: {},
    minify: false,
  })
  const names = new Map(Object.values(metafile.outputs).map(({ entryPoint, exports }) => [entryPoint, exports]))
  return new Map(paths.map((path, key) => [path, { key, names: modules.includes(path) ? names.get(path) : undefined }]))
}

/** Each export is read once, into a constant, so that a call to another part costs no more than any other. */
function standIns(part: string, plan: Plan, loans: Loans): Plugin {
  const standIn = (path: string): { contents: string } | undefined => {
    const loan = loans.get(path)
    if (!loan || plan.get(path) === part) return undefined
    const borrowed = `__borrow(${JSON.stringify(plan.get(path))}, ${loan.key})`
    if (!loan.names) return { contents: `module.exports = ${borrowed}` }
    const lines = loan.names.map(
      (name, i) => `const _${i} = /* @__PURE__ */ Reflect.get(lent, "${name}"); export { _${i} as ${name} }`,
    )
    return { contents: [`const lent = ${borrowed}`, ...lines, 'export {}'].join('\n') }
  }
  return {
    name: 'stand-ins',
    setup: (host) => host.onLoad({ filter: /./ }, ({ path }) => standIn(relative(ROOT, path).replaceAll('\\', '/'))),
  }
}

/** A part exports a table of functions, each of which loads one module that it lends. */
async function bundlePart(part: string, plan: Plan, loans: Loans): Promise<string> {
  const lent = [...loans].filter(([path]) => plan.get(path) === part)
  const rows = lent.map(([path, { key }]) => `${key}: () => require(${JSON.stringify(`./${path}`)})`)
  const { outputFiles } = await build({
    ...OPTIONS,
    stdin: { contents: `module.exports = { ${rows.join(', ')} }`, resolveDir: ROOT },
    // Loading takes time in step with the size of the source and of its code cache.
    minify: !process.env.MODBUILD_DEBUG,
    plugins: [standIns(part, plan, loans), DIRECT_IMPORTS],
  })
  // esbuild leaves regular expressions as they are written.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return outputFiles[0].text.replace(/[\x80-\uffff]/g, escaped)
}

/** Libraries read these from their `__dirname`, which for a part is `dist`. */
function wasmFiles({ inputs }: Metafile): [string, Buffer][] {
  const folders = groupBy(Object.keys(inputs).filter(libraryOf), (path) => join(ROOT, dirname(path)))
  return [...folders].flatMap(([folder, paths]) =>
    readdirSync(folder)
      // A folder may also hold builds for browsers and for debugging, which the bundled code never names.
      .filter((name) => name.endsWith('.wasm') && paths.some((path) => readFileSync(join(ROOT, path)).includes(name)))
      .map((name): [string, Buffer] => [name, readFileSync(join(folder, name))]),
  )
}

export async function bundleParts(): Promise<Parts> {
  const { metafile: whole } = await build({ ...OPTIONS, entryPoints: [ENTRY] })
  const plan = planParts(whole)
  const loans = await findLoans(whole, plan)
  const parts = [...new Set([START, ...plan.values()])]
  const codes = await Promise.all(parts.map((part) => bundlePart(part, plan, loans)))
  const wasm = wasmFiles(whole)
  const wasmHashes = wasm.map(([, bytes]) => hash('sha256', bytes))
  // The versions count too, since the code of what is installed beside us makes results as well.
  const buildId = hash('sha256', JSON.stringify([codes, wasmHashes, MANIFEST.dependencies])).slice(0, 16)
  const wrapped = (code: string): string =>
    `// ${buildId}\n(function (module, require, __borrow, __meta, __dirname) {${code}})\n`
  const scripts = parts.map((part, index): [string, string] => [`${part}.cjs`, wrapped(codes[index])])
  return { whole, files: new Map<string, string | Buffer>([...scripts, ...wasm]) }
}
