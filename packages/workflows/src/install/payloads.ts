import { basename, join, resolve } from 'node:path'
import { CAMPAIGN_FILE, diskSource, filesBelow, plainDisk, readErf } from '@modbuild/archives'
import { createHasher, InputError, type Location, type Project, type Target } from '@modbuild/contract'
import { isStrayFile, projectPath, streamLocation } from '@modbuild/files'
import { kindOf, profileOf } from '@modbuild/games'
import { INSTALLER_FORMAT } from '@modbuild/tslpatcher'
import { type GameFolders, within } from './game-folders.ts'
import type { Content } from './placement.ts'

/** What one target puts into the game. */
export interface Payload {
  readonly target: string
  /** The keys are paths in the game's folders. */
  readonly files: ReadonlyMap<string, Content>
  /** The places to name in a summary: an archive, a folder. */
  readonly places: readonly string[]
  /** The name that the game loads it by, if it is a module. */
  readonly module?: string
  /** A module's or campaign's folder, which is to hold these files and no others. */
  readonly wholeFolder?: string
}

export function isInstaller({ out, settings }: Target): boolean {
  return out !== undefined && settings.format === INSTALLER_FORMAT
}

function contentOf(target: Target, location: Location): Content {
  const { path } = location
  const hashing = (take: (piece: Buffer) => void): string => {
    const hasher = createHasher()
    streamLocation(location, path, (piece: Buffer): void => {
      hasher.update(piece)
      take(piece)
    })
    return hasher.digest()
  }
  const hash = hashing((): void => {})
  const stream = (take: (piece: Buffer) => void): void => {
    if (hashing(take) === hash) return
    throw new InputError('install/unsteady', 'The output changed while it was being installed.', {
      file: path,
      hint: 'Run the command again.',
    })
  }
  return { target: target.name, hash, stream }
}

/** Given a game that also loads what is in subfolders, it lists those files too. */
export function filesIn(folder: string, game?: unknown): string[] {
  const isFile = (name: string): boolean => !name.startsWith('.') && kindOf(join(folder, name)) === 'file'
  const files = profileOf({ game }).features.nestedFolders
    ? filesBelow(folder, plainDisk)
    : plainDisk.list(folder).filter(isFile)
  return files.filter((path) => !isStrayFile(path))
}

/** The target's output must be up to date. `wantsFolder` is asked about the place of a module's folder form. */
export function payloadOf(
  project: Project,
  target: Target,
  game: GameFolders,
  wantsFolder: (place: string) => boolean,
): Payload {
  const output = resolve(project.root, target.out as string)
  const name = basename(output)
  const files = new Map<string, Content>()
  const payload = { target: target.name, files }
  const hashed = (members: readonly (Location & { name: string })[]): [string, Content][] =>
    members.map((member) => [member.name.toLowerCase(), contentOf(target, member)])
  const addAll = (folder: string, members: readonly [string, Content][]): void => {
    const spellings = new Map(plainDisk.list(game.pathOf(folder)).map((known) => [known.toLowerCase(), known]))
    for (const [member, content] of members) files.set(within(folder, spellings.get(member) ?? member), content)
  }
  // A project may build straight into the game's folders.
  const isElsewhere = (place: string): boolean => projectPath(output, game.pathOf(place)) !== ''

  if (target.out?.endsWith('/')) {
    const members = filesIn(output).map((file) => ({ name: file, path: join(output, file) }))
    // A release holds the installer itself, which the player runs.
    if (isInstaller(target)) {
      addAll(name, hashed(members))
      return { ...payload, places: [name] }
    }
    const module = members.some((member) => member.name === 'module.ifo') ? name : undefined
    const isCampaign = members.some((member) => member.name === CAMPAIGN_FILE)
    const parent = module ? 'modules' : isCampaign ? 'campaigns' : undefined
    const folder = parent ? game.spelled(`${parent}/${name}`) : game.loose
    if (!isElsewhere(folder)) return { ...payload, places: [], module }
    addAll(folder, hashed(members))
    return { ...payload, places: [folder], module, wholeFolder: parent && folder }
  }

  const places = [game.placeOf(name)].filter(isElsewhere)
  const profile = profileOf({ ...project.settings, ...target.settings })
  const erf = /\.(mod|hak|erf)$/i.test(name) ? readErf(diskSource(output, plainDisk), profile) : undefined
  const whole = contentOf(target, { path: output })
  const members: [string, Content][] = erf
    ? hashed(erf.members.map((member) => ({ ...member, path: output })))
    : [[name.toLowerCase(), whole]]
  for (const place of places)
    files.set(place, { ...whole, members: members.map(([member, { hash }]) => [member, hash]) })
  const module = /\.mod$/i.test(name) ? name.slice(0, -'.mod'.length) : undefined
  const moduleFolder = module && game.spelled(`modules/${module}`)
  if (!moduleFolder || !wantsFolder(moduleFolder)) return { ...payload, places, module }
  addAll(moduleFolder, members)
  return { ...payload, places: [...places, moduleFolder], module, wholeFolder: moduleFolder }
}
