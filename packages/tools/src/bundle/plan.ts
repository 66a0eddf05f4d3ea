// Decides which file of `dist` each module goes into. Each goes into exactly one, so that its state and its classes
// exist once, however it is reached.
import type { Metafile } from 'esbuild'

export const ENTRY = 'packages/public/src/bundle.ts'

/** The part that every run loads: the entry, and what a build with nothing to do goes on to import. */
export const START = 'modbuild'
const NO_OP_IMPORTS = [
  'packages/public/src/api.ts',
  'packages/config/src/load-native.ts',
  'packages/config/src/nasher/load-nasher.ts',
  'packages/config/src/read-yaml.ts',
  'packages/config/src/script/read-script.ts',
]

/** Few builds need these packages, so each is a part, but for what its plugin needs to tell whether a build does. */
const SELDOM_NEEDED = /^packages\/(audio|models|workflows|bundler)\//
const PLUGINS = 'packages/workspace/src/plugins.ts'

/** The part that holds everything else, but for the large libraries. */
const REST = 'rest'

/** A library with this many bytes of minified code is a part by itself, unless the entry needs it at once. */
const LARGE_LIBRARY = 30_000

/** The name of each module's part. JSON is in none: it has no state, and is copied into whichever part needs it. */
export type Plan = ReadonlyMap<string, string>

export function libraryOf(path: string): string | undefined {
  return /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1]
}

/** What is loaded along with these modules. Our own code uses `require` only to put a load off. */
function loadedWith(roots: readonly string[], { inputs }: Metafile): Set<string> {
  const found = new Set(roots)
  for (const path of found) {
    if (!inputs[path]) throw new Error(`${path} is no longer in the bundle. Mend the list in ${import.meta.filename}.`)
    for (const { path: next, kind, external } of inputs[path].imports) {
      const isEager = kind === 'import-statement' || (kind === 'require-call' && libraryOf(path))
      if (isEager && !external) found.add(next)
    }
  }
  return found
}

/** `whole` describes the program bundled to one minified file. */
export function planParts(whole: Metafile): Plan {
  const sizes = new Map<string | undefined, number>()
  for (const [path, { bytesInOutput }] of Object.entries(Object.values(whole.outputs)[0].inputs)) {
    sizes.set(libraryOf(path), (sizes.get(libraryOf(path)) ?? 0) + bytesInOutput)
  }
  const atOnce = loadedWith([ENTRY], whole)
  const forNoOp = loadedWith(NO_OP_IMPORTS, whole)
  const forPlugins = loadedWith([PLUGINS], whole)
  const partOf = (path: string): string => {
    const library = libraryOf(path)
    if (atOnce.has(path)) return START
    if (library && (sizes.get(library) ?? 0) >= LARGE_LIBRARY)
      return `lib-${library.replace(/^@/, '').replace('/', '-')}`
    if (forNoOp.has(path)) return START
    return (forPlugins.has(path) ? undefined : SELDOM_NEEDED.exec(path)?.[1]) ?? REST
  }
  return new Map(Object.keys(whole.inputs).flatMap((path) => (/\.json\b/.test(path) ? [] : [[path, partOf(path)]])))
}
