// Decides which file of `dist` each module goes into. Each goes into exactly one, so that its state and its classes
// exist once, however it is reached.
import type { Metafile } from 'esbuild'

export const ENTRY = 'packages/public/src/bundle.ts'

/** The part that every run loads. */
export const START = 'modbuild'

/**
 * A part takes time to load in step with its size, whatever of it runs. So the commonest work has parts that hold just
 * what it loads: these modules and their static imports, less what an earlier part has. Other code goes by package.
 */
const COMMON_PARTS: Readonly<Record<string, readonly string[]>> = {
  [START]: ['public/src/bundle.ts', 'public/src/api.ts', 'config/src/nasher/load-nasher.ts'],
  'own-config': ['config/src/load-native.ts', 'config/src/read-yaml.ts', 'config/src/script/read-script.ts'],
  'any-build': ['core/src/build/engine.ts', 'workspace/src/plugins.ts', 'workspace/src/serve-build.ts'],
  'script-build': ['nwscript/src/plugin/tasks.ts', 'nwscript/src/lint/tasks.ts', 'workflows/src/scripts/compile.ts'],
  'module-build': [
    'gff/src/convert.ts',
    'gff/src/module-info.ts',
    'nwn-checks/src/check.ts',
    'nwn-checks/src/judge.ts',
  ],
}

/** A library with this many bytes of minified code is a part by itself, unless the entry needs it at once. So is a rare one. */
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
  const common = Object.entries(COMMON_PARTS).map(([part, roots]) => {
    const paths = roots.map((path) => `packages/${path}`)
    return { part, modules: loadedWith(paths, whole) }
  })
  const partOf = (path: string): string => {
    const library = libraryOf(path)
    const [first, second] = common.filter(({ modules }) => modules.has(path)).map(({ part }) => part)
    // A nasher project is built without the code for our own configs.
    const part = first === 'own-config' && second ? START : first
    if (!library) return part ?? path.split('/')[1]
    const isApart = (sizes.get(library) ?? 0) >= LARGE_LIBRARY && !atOnce.has(path)
    return part && !isApart ? part : `lib-${library.replace(/^@/, '').replace('/', '-')}`
  }
  return new Map(Object.keys(whole.inputs).flatMap((path) => (/\.json\b/.test(path) ? [] : [[path, partOf(path)]])))
}
