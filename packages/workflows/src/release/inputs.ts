import { basename, isAbsolute, join, resolve } from 'node:path'
import { openGameData, plainDisk } from '@modbuild/archives'
import { compareText, LOCK_FILE } from '@modbuild/contract'
import { projectPath, statOf } from '@modbuild/files'
import { INDEX_FILE } from '@modbuild/nwn-checks'
import { filesOf, type OpenProject, VERSION } from '@modbuild/workspace'
import { digestOf } from './digest.ts'
import type { Manifest } from './manifest.ts'
import type { StagedBuild } from './staged-build.ts'

/** The sources and includes of a build's targets, as project paths. */
export function sourcesOf({ cacheDir }: OpenProject, { project, targets }: StagedBuild): string[] {
  return filesOf({ project, cacheDir }, targets).flatMap(({ sources, includes }) => [...sources, ...includes])
}

/** What a release was made from, in terms that are the same on every machine. */
export function describeInputs(
  { config: loaded, project }: OpenProject,
  sources: readonly string[],
): Pick<Manifest, 'tools' | 'gameData' | 'inputs'> {
  const { root, settings } = project
  const config = loaded.sharedFiles ?? loaded.files
  // The index decides which areas of absent haks stay in the module's list.
  const stored = [LOCK_FILE, INDEX_FILE].filter((file) => statOf(join(root, file)))
  const paths = new Set([...config, ...stored, ...sources].map((path) => resolve(root, path)))
  const inputs = Array.from(paths, (path) => {
    const inside = projectPath(root, path)
    const isOutside = inside.startsWith('../') || isAbsolute(inside)
    return { path: isOutside ? `(outside)/${basename(path)}` : inside, sha256: digestOf({ path }).sha256 }
  }).sort((a, b) => compareText(a.path, b.path) || compareText(a.sha256, b.sha256))

  const gameData = settings.gameData as readonly string[]
  const api = openGameData(gameData, plainDisk, settings)
    .map((library) => library.locate('nwscript.nss'))
    .find((location) => location !== undefined)
  const downloads = (loaded.downloads ?? []).filter(({ path }) => gameData.includes(path)).map(({ sha256 }) => sha256)
  return {
    tools: { ...Object.fromEntries(loaded.plugins.map(({ name, version }) => [name, version])), modbuild: VERSION },
    gameData: { downloads, nwscript: api && digestOf(api).sha256 },
    inputs,
  }
}
