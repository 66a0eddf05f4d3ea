import { basename, isAbsolute, join, resolve } from 'node:path'
import { openGameData, plainDisk } from '@modbuild/archives'
import { compareText, LOCK_FILE } from '@modbuild/contract'
import { discover } from '@modbuild/core'
import { projectPath, RecordingDisk, statOf } from '@modbuild/files'
import { digestOf, type Manifest } from '@modbuild/release'
import type { OpenProject } from '../open-project.ts'
import { VERSION } from '../version.ts'
import type { StagedBuild } from './staged-build.ts'

/** The sources and includes of a build's targets, as project paths. */
export function sourcesOf({ options }: OpenProject, { project, targets }: StagedBuild): string[] {
  return targets.flatMap((target) => {
    const { sources, includes } = discover(project, target, options.cacheDir, new RecordingDisk()).files
    return [...sources, ...includes]
  })
}

/** What a release was made from, in terms that are the same on every machine. */
export function describeInputs(
  { loaded, options }: OpenProject,
  sources: readonly string[],
): Pick<Manifest, 'tools' | 'gameData' | 'inputs'> {
  const { root, configFile = '', settings } = options.project
  // The other files of a nasher config are one user's own.
  const config = loaded.kind === 'nasher' ? [configFile] : loaded.files
  const lock = statOf(join(root, LOCK_FILE)) ? [LOCK_FILE] : []
  const paths = new Set([...config, ...lock, ...sources].map((path) => resolve(root, path)))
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
