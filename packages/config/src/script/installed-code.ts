import { readdirSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, sep } from 'node:path'
import { type FileEntry, FileHashes, RecordingDisk, readSealed, statOf, writeSealed } from '@modbuild/files'
import { readIfPresent } from '@modbuild/games'

const PACKAGE_FOLDER = /^.*[/\\]node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/

interface Loaded {
  /** The folders of the packages that the config has loaded in this process. */
  readonly folders: Set<string>
  /** Their files as they were then. */
  files: ReadonlyMap<string, FileEntry>
}

/** The keys are config files. Node keeps a package once it is loaded, so a later load would not show it again. */
const loadedBefore = new Map<string, Loaded>()

/**
 * The installed packages that a config's plugins can run. Their content is part of each plugin's version, so that
 * updating or patching one of them builds its results again.
 */
export class InstalledCode {
  readonly #loaded: Loaded
  readonly #modules: NodeJS.Dict<NodeJS.Module>
  readonly #savePath: string | undefined

  /** With `savePath`, files are not read again while their stamps stay the same. */
  constructor(config: string, savePath: string | undefined) {
    this.#loaded = loadedBefore.get(config) ?? { folders: new Set(), files: new Map() }
    loadedBefore.set(config, this.#loaded)
    this.#modules = createRequire(config).cache
    this.#savePath = savePath
  }

  /** Runs the config, and notes the packages that it loads. Those that have changed are loaded anew. */
  async track<Value>(run: () => Promise<Value>): Promise<Value> {
    const { folders, files } = this.#loaded
    const now = new FileHashes(new RecordingDisk(), files)
    if ([...files].some(([path, { hash }]) => now.entry({ path }).hash !== hash)) {
      // Native code cannot be loaded twice.
      for (const path of files.keys()) if (!path.endsWith('.node')) delete this.#modules[path]
    }
    const before = new Set(Object.keys(this.#modules))
    const value = await run()
    for (const path of Object.keys(this.#modules)) if (!before.has(path)) addPackageOf(path, folders)
    return value
  }

  /** The hash of every file in the packages that were loaded, in those that hold `paths`, and in their dependencies. */
  hashes(paths: readonly string[]): [path: string, hash: string][] {
    const folders = new Set(this.#loaded.folders)
    for (const path of paths) addPackageOf(path, folders)
    // The set grows while it is walked.
    for (const folder of folders) for (const dependency of dependenciesOf(folder)) folders.add(dependency)
    if (folders.size === 0) return []
    const saved = new Map(this.#savePath ? readSealed<[string, FileEntry][]>(this.#savePath) : this.#loaded.files)
    const files = new FileHashes(new RecordingDisk(), saved)
    const hashes = [...folders]
      .flatMap(filesBelow)
      .sort()
      .map((path): [string, string] => [path, files.entry({ path }).hash])
    this.#loaded.files = files.current
    try {
      const hasNews = [...files.current].some(([path, entry]) => saved.get(path) !== entry)
      if (this.#savePath && hasNews) writeSealed(this.#savePath, [...files.current])
    } catch {
      // Without the cache a config only loads more slowly.
    }
    return hashes
  }
}

/** modbuild itself is left out, since every plugin's version holds that of the running copy. */
function addPackageOf(path: string, folders: Set<string>): void {
  const folder = PACKAGE_FOLDER.exec(path)?.[0]
  if (folder && !folder.endsWith(`${sep}modbuild`)) folders.add(folder)
}

/** The folders of the packages that a package declares, where Node would find them. A task may load one later. */
function dependenciesOf(folder: string): string[] {
  let names: string[]
  try {
    const manifest = JSON.parse(readIfPresent(join(folder, 'package.json')) ?? '{}')
    names = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.optionalDependencies })
  } catch {
    return []
  }
  return names.flatMap((name: string): string[] => {
    for (let above = folder; name !== 'modbuild' && dirname(above) !== above; above = dirname(above)) {
      const place = join(above, 'node_modules', name)
      if (statOf(place)?.isDirectory()) return [realpathSync(place)]
    }
    return []
  })
}

function filesBelow(folder: string): string[] {
  return (statOf(folder) ? readdirSync(folder, { withFileTypes: true }) : []).flatMap((entry): string[] => {
    const path = join(folder, entry.name)
    if (entry.name === 'node_modules' || entry.name.startsWith('.')) return []
    return entry.isDirectory() ? filesBelow(path) : [path]
  })
}
