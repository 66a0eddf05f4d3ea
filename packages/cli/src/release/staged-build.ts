import { basename, join, resolve } from 'node:path'
import { type Project, type Settings, type Target, withUsed } from '@modbuild/contract'
import { belowMatcher, projectPath } from '@modbuild/files'
import { type GameId, profileOf } from '@modbuild/games'
import { type Contents, describeContents, openOutput } from '@modbuild/release'
import { buildOnce, planBuild } from '../commands/build.ts'
import { globOf } from '../commands/compile.ts'
import { GameFolders } from '../install/game-folders.ts'
import { type Parcel, parcelOf } from '../install/parcels.ts'
import type { Invocation } from '../invocation.ts'
import type { OpenProject } from '../open-project.ts'
import type { Outcome } from '../reporters/reporter.ts'
import { hasOutput, isFolderOutput } from './plan.ts'

export interface Staging {
  readonly version: string
  /** Absolute, and empty. */
  readonly folder: string
  /** The absolute paths of what releases write. Like outputs, they are never sources. */
  readonly written: readonly string[]
}

export interface StagedBuild {
  readonly outcome: Outcome
  /** As it was built. */
  readonly project: Project
  /** Those named and those that they use. */
  readonly targets: readonly Target[]
}

export interface StagedOutput {
  readonly target: string
  /** Absolute. */
  readonly path: string
  readonly isFolder: boolean
  readonly parcel: Parcel
  readonly contents: Contents
}

/** A build of its own, so that a release holds nothing that lay in the output folder, and changes nothing there. */
export async function buildStaged(
  invocation: Invocation,
  { loaded, options }: OpenProject,
  words: readonly string[],
  { version, folder, written }: Staging,
): Promise<StagedBuild> {
  const { root, targets } = options.project
  const notSources = [...written, ...targets.filter(hasOutput).map(({ out }) => resolve(root, out))]
  const stamp = { version, versionInDescription: loaded.release?.versionInDescription }
  const staged = (target: Target, index: number): Target => {
    const { out, sources, exclude, settings } = target
    // A glob that starts inside an output asks for its files on purpose.
    const unwanted = notSources.filter((path) => !sources.some(belowMatcher(root, path)))
    const place = out && projectPath(root, join(folder, String(index), basename(resolve(root, out))))
    return {
      ...target,
      out: out?.endsWith('/') ? `${place}/` : place,
      exclude: [...exclude, ...unwanted.map((path) => globOf(root, path))],
      settings: { ...settings, module: { ...(settings.module as Settings | undefined), ...stamp } },
    }
  }
  const project = { ...options.project, targets: targets.map(staged) }
  const { request, diagnostics } = planBuild(invocation, loaded, words)
  const outcome = await buildOnce({ ...options, project }, request, diagnostics)
  return { outcome, project, targets: withUsed(project, request.targets) }
}

export function tableSettings({ settings }: Project): { game: GameId; encoding?: string } {
  return { game: settings.game as GameId, encoding: settings.encoding as string | undefined }
}

/** `nowhere` is a path with nothing at it, so that no spelling on this machine's disk decides a place. */
export function stagedOutputs(
  invocation: Invocation,
  opened: OpenProject,
  { project, targets }: StagedBuild,
  nowhere: string,
): StagedOutput[] {
  const game = new GameFolders(
    { ...invocation, flags: { ...invocation.flags, userDir: nowhere } },
    {
      ...opened,
      options: { ...opened.options, project: { ...project, settings: { ...project.settings, userDir: nowhere } } },
    },
  )
  return targets.filter(hasOutput).map((target): StagedOutput => {
    const path = resolve(project.root, target.out)
    const parcel = parcelOf(project, target, game, (): boolean => false)
    const resources = openOutput(path, profileOf(project.settings))
    const contents = describeContents(parcel.places[0] || '.', resources, tableSettings(project))
    return { target: target.name, path, isFolder: isFolderOutput(target), parcel, contents }
  })
}
