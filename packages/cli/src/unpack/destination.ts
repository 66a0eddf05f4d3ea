import { basename, dirname, extname, resolve } from 'node:path'
import { findConfig, type LoadedConfig, type NasherSettings, selectTargets, type UnpackRule } from '@modbuild/config'
import { type Project, type Target, usageError } from '@modbuild/contract'
import type { BuilderOptions } from '@modbuild/core'
import { type GameId, kindOf } from '@modbuild/games'
import type { Invocation } from '../invocation.ts'
import { builderOptions, openProject } from '../open-project.ts'

/** Where sources go: a project's target, or a plain folder that stands in for one. */
export interface Destination {
  readonly options: BuilderOptions
  readonly target: Target
  /** Unless it is left to the archive. */
  readonly game?: GameId
  readonly nasher?: NasherSettings
  readonly rules?: readonly UnpackRule[]
  /** Whether the archive has the name of the target's output, and so should hold all of the target. */
  readonly isWhole: boolean
}

export interface DestinationFlags {
  readonly to?: string
  readonly target?: string
}

export async function openDestination(
  invocation: Invocation,
  archive: string,
  flags: DestinationFlags,
): Promise<Destination> {
  const folder = resolve(invocation.cwd, flags.to ?? '.')
  const config = findConfig(folder)
  if (flags.to !== undefined && (config === undefined || dirname(config) !== folder)) {
    if (flags.target !== undefined)
      throw usageError('bad-call', '--target needs a project, and --to names a plain folder.')
    return plainFolder(invocation, folder, config)
  }
  if (config === undefined) {
    const hint = 'Name a folder with --to, or make a project of the archive with "modbuild init --from".'
    throw usageError('no-project', 'There is no project here to unpack into.', hint)
  }
  const { loaded, options } = await openProject({ ...invocation, cwd: folder })
  const name = flags.target === undefined ? likeliestTarget(loaded, archive) : namedTarget(loaded, flags.target)
  const target = options.project.targets.find((each) => each.name === name) as Target
  return {
    options,
    target,
    game: options.project.settings.game as GameId,
    nasher: loaded.nasher?.settings,
    rules: loaded.unpackRules.get(name),
    isWhole: isOutputOf(target, archive),
  }
}

/** A folder inside a project has that project's game, code page and style. */
async function plainFolder(invocation: Invocation, root: string, config: string | undefined): Promise<Destination> {
  if (kindOf(root) === 'file') throw usageError('not-a-folder', `--to needs a folder, and "${root}" is a file.`)
  const { cwd, flags } = invocation
  const around = config === undefined ? undefined : await openProject({ ...invocation, cwd: dirname(config) })
  const target: Target = {
    name: 'folder',
    sources: ['*'],
    exclude: [],
    includeDirs: [],
    omit: [],
    uses: [],
    onDuplicate: 'first',
    onBadName: 'skip',
    followLinks: false,
    settings: { module: { areaList: 'keep' } },
  }
  const settings = around?.options.project.settings ?? { game: flags.game }
  const project: Project = { root, settings, targets: [target] }
  const cacheDir = flags.cache && flags.cacheDir ? resolve(cwd, flags.cacheDir) : undefined
  const options = builderOptions(invocation, project, {}, cacheDir)
  return { options, target, game: settings.game as GameId, nasher: around?.loaded.nasher?.settings, isWhole: false }
}

/** A module's folder has the name of its `.mod`, without the extension. */
function isOutputOf({ out }: Target, archive: string): boolean {
  const [output, given] = [basename(out ?? '').toLowerCase(), basename(archive).toLowerCase()]
  return out !== undefined && (output === given || output === `${given}.mod`)
}

function namedTarget(loaded: LoadedConfig, word: string): string {
  const { targets } = selectTargets(loaded, [word])
  if (targets.includes(word)) return word
  if (targets.length === 1) return targets[0]
  throw usageError('which-target', `"${word}" stands for several targets.`, `Name one of: ${targets.join(', ')}.`)
}

function likeliestTarget({ project, defaultTargets }: LoadedConfig, archive: string): string {
  const extension = kindOf(archive) === 'folder' ? '.mod' : extname(archive).toLowerCase()
  const { targets } = project
  const candidates = [
    targets.filter((target) => isOutputOf(target, archive)),
    // In NWN2 a folder may be a module or a campaign, and its name is all that tells.
    project.settings.game === 'nwn2' && kindOf(archive) === 'folder'
      ? targets.filter(({ out }) => /(\/|\.mod)$/i.test(out ?? ''))
      : [],
    targets.filter(({ out }) => extname(out ?? '').toLowerCase() === extension),
    targets,
  ].find((list) => list.length > 0) as Target[]
  const names = candidates.map(({ name }) => name)
  if (names.length === 1) return names[0]
  if (defaultTargets.length === 1 && names.includes(defaultTargets[0])) return defaultTargets[0]
  const hint = `Name one with --target: ${names.join(', ')}.`
  throw usageError('which-target', `${basename(archive)} could belong to more than one target.`, hint)
}
