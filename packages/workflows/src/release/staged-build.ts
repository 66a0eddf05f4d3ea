import { basename, join, resolve } from 'node:path'
import type { Project, Settings, Target } from '@modbuild/contract'
import { belowMatcher, globOf, projectPath } from '@modbuild/files'
import { type GameId, profileOf } from '@modbuild/games'
import { type OpenProject, type Report, type Setup, type Workspace, withWorkspace } from '@modbuild/workspace'
import { GameFolders } from '../install/game-folders.ts'
import { type Payload, payloadOf } from '../install/payloads.ts'
import { type Contents, describeContents } from './contents.ts'
import { hasOutput, isFolderOutput } from './plan.ts'
import { openOutput } from './resources.ts'

export interface Staging {
  readonly version: string
  /** This is the absolute path of an empty folder. */
  readonly folder: string
  /** The absolute paths of what releases write. Like outputs, they are never sources. */
  readonly written: readonly string[]
}

export interface StagedBuild {
  readonly report: Report
  /** This is the project as it was built. */
  readonly project: Project
  /** These are the named targets and those that they use. */
  readonly targets: readonly Target[]
}

export interface StagedOutput {
  readonly target: string
  /** The path is absolute. */
  readonly path: string
  readonly isFolder: boolean
  readonly payload: Payload
  readonly contents: Contents
}

/** A build of its own, so that a release holds nothing that lay in the output folder, and changes nothing there. */
export async function buildStaged(
  setup: Setup,
  opened: OpenProject,
  words: readonly string[],
  { version, folder, written }: Staging,
): Promise<StagedBuild> {
  const { root, targets } = opened.project
  const notSources = [...written, ...targets.filter(hasOutput).map(({ out }) => resolve(root, out))]
  const stamp = { version, versionInDescription: opened.config.release?.versionInDescription }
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
  const project = { ...opened.project, targets: targets.map(staged) }
  const build = async (workspace: Workspace): Promise<StagedBuild> => ({
    report: await workspace.build({ targets: words }),
    project,
    targets: workspace.targetsOf(words),
  })
  return withWorkspace(setup, build, () => ({ ...opened, project }))
}

export function tableSettings({ settings }: Project): { game: GameId; encoding?: string } {
  return { game: settings.game as GameId, encoding: settings.encoding as string | undefined }
}

/** `nowhere` is a path with nothing at it, so that no spelling on this machine's disk decides a place. */
export function stagedOutputs({ project, targets }: StagedBuild, nowhere: string): StagedOutput[] {
  const game = new GameFolders(nowhere, profileOf(project.settings))
  return targets.filter(hasOutput).map((target): StagedOutput => {
    const path = resolve(project.root, target.out)
    const payload = payloadOf(project, target, game, (): boolean => false)
    const resources = openOutput(path, profileOf(project.settings))
    const contents = describeContents(payload.places[0] || '.', resources, tableSettings(project))
    return { target: target.name, path, isFolder: isFolderOutput(target), payload, contents }
  })
}
