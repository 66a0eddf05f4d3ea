import { dirname } from 'node:path'
import {
  CAMPAIGN_FILE,
  type Container,
  describeArchive,
  diskSource,
  erfContainer,
  plainDisk,
  readErf,
} from '@modbuild/archives'
import { findConfig } from '@modbuild/config'
import {
  type Diagnostic,
  diagnose,
  type Facts,
  InputError,
  isConfigError,
  isInputError,
  type Settings,
  unlessFaulty,
} from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type GameId, gameProfile, kindOf, profileOf } from '@modbuild/games'
import { campaignIdOf, campaignModules, findField, hakList, readGff, textOptions } from '@modbuild/gff'
import { openProject, type Setup, withSurroundings } from '@modbuild/workspace'
import type { InputFile } from '../input-file.ts'
import { Appearances } from './appearances.ts'
import { type AreaFacts, Contents, type ModelFacts } from './contents.ts'
import { Layers } from './layers.ts'
import { gameOfFolder, looseResources, MODULE_INFO } from './module-folder.ts'

export interface ModuleContents {
  readonly game: GameId
  /** It has one key, which is `module` or `campaign`. */
  readonly about: Facts
  readonly areas: readonly AreaFacts[]
  readonly models: readonly ModelFacts[]
}

/** Describes a .mod, or the folder of a module or of an NWN2 campaign. */
export async function inspectModule(
  setup: Setup,
  input: InputFile,
  encoding?: string,
): Promise<{ facts: Facts; contents?: ModuleContents }> {
  const { path } = input
  const isFolder = kindOf(path) === 'folder'
  const found = await settingsFor(
    setup,
    input,
    isFolder ? gameOfFolder(path) : readErf(diskSource(path, plainDisk)).profile.id,
  )
  const settings = { ...found, encoding: encoding ?? found.encoding }
  const profile = profileOf(settings)
  const container = isFolder ? looseResources(path, profile) : erfContainer(path, plainDisk, profile)
  const facts = isFolder
    ? describeFolder(container)
    : (describeArchive(diskSource(path, plainDisk), profile) as unknown as Facts)
  const contents = describeContents(container, settings, setup.userDir !== undefined, input.report)
  if (contents || !isFolder) return { facts, contents }
  throw new InputError('inspect/unknown-format', 'This folder has no module.ifo or campaign.cam that can be read.', {
    hint: 'For a folder of sources, build it and inspect the output.',
  })
}

/** The project's settings count if the module lies in it. Faults in them must not keep a module from being listed. */
async function settingsFor(setup: Setup, input: InputFile, game: GameId): Promise<Settings> {
  try {
    const config = findConfig(setup.root)
    const isInside = config !== undefined && !projectPath(dirname(config), input.path).startsWith('..')
    const own = isInside ? (await openProject(setup)).project.settings : undefined
    // A project may hold a copy of another game's module.
    const fits = own && (setup.game || profileOf(own).erfVersion === gameProfile(game).erfVersion)
    return fits ? own : withSurroundings(setup, { game })
  } catch (error) {
    const problems = isConfigError(error) || isInputError(error) ? diagnose(error) : []
    if (problems.length === 0 || problems[0].code.startsWith('usage/')) throw error
    for (const problem of problems) input.diagnostics.push({ ...problem, severity: 'warning' })
    return withSurroundings(setup, { game, gameData: [] })
  }
}

function describeFolder(container: Container): Facts {
  const resources = [...container.names()].sort().flatMap((name) => {
    const location = container.locate(name)
    return location ? { name, size: plainDisk.stat(location.path)?.size } : []
  })
  return { format: 'folder', resources }
}

function describeContents(
  container: Container,
  settings: Settings,
  readsOverride: boolean,
  warn: (diagnostic: Diagnostic) => void,
): ModuleContents | undefined {
  const name = [MODULE_INFO, CAMPAIGN_FILE].find((each) => container.locate(each))
  const location = name && container.locate(name)
  if (!location) return undefined
  const isModule = name === MODULE_INFO
  const bytes = plainDisk.read(location)
  const root = unlessFaulty(
    () => readGff(bytes).root,
    (fault) => warn({ ...fault, file: `module:${name}`, severity: 'warning' }),
  )
  if (!root) return undefined
  const [id, game] = [campaignIdOf(root), profileOf(settings).id]
  const own = { name: isModule ? 'module' : 'campaign', container }
  const layers = new Layers(
    own,
    { haks: hakList(bytes, name), campaign: isModule ? id : undefined },
    settings,
    readsOverride,
  )
  const contents = new Contents(
    layers,
    new Appearances(layers, game),
    textOptions({ game, encoding: settings.encoding as string | undefined }),
  )
  const missing = (message: string, hint?: string): void =>
    warn({ severity: 'warning', code: 'inspect/missing', message, hint })

  const listed = findField(root, 'Mod_Area_list', 'list')?.value.map((item) =>
    contents.text(item, 'Area_Name').toLowerCase(),
  )
  const areas = (listed ?? []).flatMap(
    (resref) =>
      contents.area(resref) ?? missing(`The area "${resref}" is listed, but has no .are that can be read.`) ?? [],
  )
  const models = contents.models()
  const absent = layers.haks.flatMap((hak) => (hak.path ? [] : `${hak.name}.hak`))
  if (isModule && id && !layers.campaign) absent.push("the module's campaign")
  if (absent.length > 0) {
    missing(`Not found, and so left out: ${absent.join(', ')}.`, "Name the game's folder for mods with --user-dir.")
  }
  layers.diagnostics.forEach(warn)

  const text = (bytes: string): string => Buffer.from(bytes, 'latin1').toString()
  const { listed: modules, start } = campaignModules(root)
  const about: Facts = isModule
    ? {
        module: {
          name: contents.name(root),
          tag: contents.text(root, 'Mod_Tag'),
          entryArea: contents.text(root, 'Mod_Entry_Area'),
          haks: layers.haks,
          campaign: id && { id, path: layers.campaign ?? null },
        },
      }
    : { campaign: { name: contents.name(root), id, startModule: text(start), modules: modules.map(text) } }
  return { game, about, areas, models }
}
