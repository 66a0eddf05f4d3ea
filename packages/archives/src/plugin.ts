import {
  type Facts,
  type Format,
  type FormatContext,
  InputError,
  type Library,
  type LibraryHost,
  type Packager,
  type PackedResource,
  type PackJob,
  type Plugin,
  type Settings,
  unlessFaulty,
} from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import { layeredLibrary, treeContainer } from './containers.ts'
import { readErf } from './erf-reader.ts'
import { erfTag, isErfName, writeErf, writeRim } from './erf-writer.ts'
import { gameDataOf, openGameData } from './game-data.ts'
import { CAMPAIGN_FILE, campaignParents, findCampaign, openHaks } from './installed.ts'
import { openErf } from './open-erf.ts'
import { diskSource, plainDisk } from './source.ts'

type FieldReader<Value> = (bytes: Buffer, fileName: string) => Value

export interface ArchivesOptions {
  /** Reads `Mod_HakList` from a source of module.ifo. It is handed in because this package reads no GFF. */
  hakList?(bytes: Buffer, fileName: string): readonly string[]
  /** Reads the campaign id from an NWN2 module.ifo or campaign.cam. */
  campaignId?(bytes: Buffer, fileName: string): string | undefined
}

/** Packs ERF and RIM archives and talk tables, and looks names up in haks, in a campaign and in the game's data. */
export function archivesPlugin(options: ArchivesOptions = {}): Plugin {
  return {
    name: 'archives',
    version: '1',
    codes,
    formats: [archiveFormat],
    packagers: [tlkPackager, rimPackager, addInRefusal, erfPackager],
    libraries(host: LibraryHost): Library[] {
      const { settings, disk } = host
      const gameData = gameDataOf(settings)
      const configured = settings.haks as readonly string[] | undefined
      const places = {
        userDir: settings.userDir as string | undefined,
        installs: gameData,
        // Only the config may name a hak by its path.
        root: configured ? host.root : undefined,
        profile: profileOf(settings),
      }
      return [
        ...openHaks(haksOf(host, options.hakList), places, disk),
        ...installedCampaign(host, options, [places.userDir ?? [], gameData].flat()),
        ...openGameData(gameData, disk, settings),
      ]
    },
  }
}

/** The haks that a target looks into, strongest first. Each is a name, or a path that the config gives. */
export function haksOf(host: LibraryHost, hakList: ArchivesOptions['hakList']): readonly string[] {
  return (host.settings.haks as readonly string[] | undefined) ?? fromModuleInfo(host, hakList) ?? []
}

/** Gives nothing if the project builds the campaign, as its installed copy would hide that a source is gone. */
function installedCampaign(host: LibraryHost, { campaignId }: ArchivesOptions, roots: readonly string[]): Library[] {
  const profile = profileOf(host.settings)
  if (!profile.features.campaigns || !campaignId || host.isInUsed?.(CAMPAIGN_FILE)) return []
  const id = fromModuleInfo(host, campaignId)
  const folder = id && findCampaign(id, campaignParents(roots, host.disk), host.disk, campaignId)
  return folder ? [layeredLibrary('campaign', 'campaign', [treeContainer(folder, host.disk, profile)])] : []
}

function fromModuleInfo<Value>(host: LibraryHost, read?: FieldReader<Value>): Value | undefined {
  const path = read && host.source('module.ifo')
  if (!read || path === undefined) return undefined
  // The task that builds module.ifo reports a fault in it, with its place.
  return unlessFaulty(() => read(host.disk.read({ path }), path.replace(/.*[/\\]/, '').toLowerCase()))
}

const erfPackager: Packager = {
  name: 'erf',
  isForeign,
  accepts(fileName: string, settings: Settings): boolean {
    const profile = profileOf(settings)
    if (profile.erfVersion === 'V3.0') return false
    return settings.packsAnyName ? !fileName.endsWith('.tlk') : isErfName(fileName, profile)
  },
  pack: (job: PackJob): void => writeErf(erfTag(job.fileName), job.resources, profileOf(job.settings), job),
}

/** Dragon Age's files of this name are ERF archives. */
const rimPackager: Packager = {
  name: 'rim',
  isForeign,
  accepts: (fileName: string, settings: Settings): boolean =>
    fileName.endsWith('.rim') && profileOf(settings).resourceTypes.has('rim'),
  pack: (job: PackJob): void => writeRim(job.resources, profileOf(job.settings), job),
}

/** Dragon Age's installers take zips with a manifest. An ERF under such a name would fail only on the player's machine. */
const addInRefusal: Packager = {
  name: 'add-in',
  accepts: (fileName: string): boolean => /\.(dazip|override)$/.test(fileName),
  pack({ fileName }: PackJob): void {
    throw new InputError(
      'output/unknown-format',
      `modbuild cannot write ${fileName}, which is a package for an installer`,
      {
        hint: "Build a folder or an .erf, and make the package with Dragon Age's toolset.",
      },
    )
  },
}

/** A talk table is no archive: the output is the target's resource of the same name. */
const tlkPackager: Packager = {
  name: 'tlk',
  accepts: (fileName: string): boolean => fileName.endsWith('.tlk'),
  pack(job: PackJob): void {
    const table = job.resources.find(({ name }) => name === job.fileName)
    if (!table) {
      const others = job.resources.filter(({ name }) => name.endsWith('.tlk')).map(({ name }) => `"${name}"`)
      throw new InputError('archive/no-talk-table', `None of the target's sources becomes "${job.fileName}"`, {
        hint: `Give the output and its source the same name.${others.length > 0 ? ` The target has ${others.join(', ')}.` : ''}`,
      })
    }
    job.copy(table)
  },
}

/** The toolset puts these into every module, so sharing them says nothing. */
const COMMON_NAME = /^(module\.(ifo|jrl)|repute\.fac|\w+pal(cus|std)\.itp)$/

/** Two lists of resources belong to different mods if each has names of its own, and they share none. */
export function areOtherMods(some: Iterable<string>, others: Iterable<string>): boolean {
  // A module may be published with its scripts compiled and nothing else.
  const telling = (names: Iterable<string>): string[] =>
    [...names].filter((name) => !COMMON_NAME.test(name)).map((name) => name.replace(/\.ncs$/, '.nss'))
  const [known, rest] = [new Set(telling(some)), telling(others)]
  return known.size > 0 && rest.length > 0 && !rest.some((name) => known.has(name))
}

/** Says whether the file is an ERF or a RIM that holds another mod than the one with these resources. */
function isForeign(path: string, resources: readonly PackedResource[], settings: Settings): boolean {
  if (settings.replacesOtherMods) return false
  const erf = unlessFaulty(() => readErf(diskSource(path, plainDisk), profileOf(settings)))
  const namesOf = (files: readonly PackedResource[]): string[] => files.map(({ name }) => name)
  return areOtherMods(namesOf(resources), namesOf(erf?.members ?? []))
}

const archiveFormat: Format = {
  hasSignature: (head: string): boolean =>
    /^((ERF|MOD|HAK|SAV|NWM| {3}) [VE]1\.\d|RIM V1|KEY V1|BIFFV1)/.test(head) || head.startsWith('E\0R\0F\0'),
  hasName: (name: string): boolean => /\.(erf|mod|hak|sav|nwm|rim|key|bif|zip|dazip)$/.test(name),
  async describe({ path }: { path: string }, { game }: FormatContext): Promise<Facts> {
    const { describeArchive } = await import('./describe.ts')
    return describeArchive(diskSource(path, plainDisk), game ? profileOf({ game }) : undefined) as unknown as Facts
  },
  openArchive: openErf,
}
