import { basename, dirname, extname, resolve } from 'node:path'
import { findConfig, type LoadedConfig, type Preferences, selectTargets, type UnpackRule } from '@modbuild/config'
import { type Target, usageError } from '@modbuild/contract'
import { type GameId, kindOf, profileOf } from '@modbuild/games'
import { type OpenProject, openProject, projectOfTarget, type Setup, withSurroundings } from '@modbuild/workspace'

/** Where sources go: a project's target, or a plain folder that stands in for one. */
export interface Destination {
  readonly opened: OpenProject
  readonly target: Target
  /** It is missing if the archive should decide. */
  readonly game?: GameId
  readonly preferences: Preferences
  readonly rules?: readonly UnpackRule[]
  /** Whether the archive has the name of the target's output, and so should hold all of the target. */
  readonly isWhole: boolean
}

export interface DestinationFlags {
  readonly to?: string
  readonly target?: string
}

export async function openDestination(setup: Setup, archive: string, flags: DestinationFlags): Promise<Destination> {
  const folder = resolve(setup.root, flags.to ?? '.')
  const config = findConfig(folder)
  if (flags.to !== undefined && (config === undefined || dirname(config) !== folder)) {
    if (flags.target !== undefined)
      throw usageError('bad-call', '--target needs a project, and --to names a plain folder.')
    return plainFolder(setup, folder, config)
  }
  if (config === undefined) {
    const hint = 'Name a folder with --to, or make a project of the archive with "modbuild init --from".'
    throw usageError('no-project', 'There is no project here to unpack into.', hint)
  }
  const opened = await openProject({ ...setup, root: folder })
  const { config: loaded, project } = opened
  const name = flags.target === undefined ? likeliestTarget(loaded, archive) : namedTarget(loaded, flags.target)
  const target = project.targets.find((each) => each.name === name) as Target
  return {
    opened,
    target,
    game: project.settings.game as GameId,
    preferences: loaded.preferences,
    rules: loaded.unpackRules.get(name),
    isWhole: isOutputOf(target, archive),
  }
}

/** A folder inside a project has that project's game, code page and style. */
async function plainFolder(setup: Setup, root: string, config: string | undefined): Promise<Destination> {
  if (kindOf(root) === 'file') throw usageError('not-a-folder', `--to needs a folder, and "${root}" is a file.`)
  const around = config === undefined ? undefined : await openProject({ ...setup, root: dirname(config) })
  // Only the mods of Saints Row are compared with the game's files.
  const needsData = setup.game !== undefined && profileOf({ game: setup.game }).saintsRow
  const settings = around?.project.settings ?? (needsData ? withSurroundings(setup) : { game: setup.game })
  const opened = projectOfTarget(
    setup,
    { name: 'folder', sources: ['*'], settings: { module: { areaList: 'keep' } } },
    settings,
    root,
  )
  const preferences = around?.config.preferences ?? {}
  return { opened, target: opened.project.targets[0], game: settings.game as GameId, preferences, isWhole: false }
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
    profileOf(project.settings).features.campaigns && kindOf(archive) === 'folder'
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
