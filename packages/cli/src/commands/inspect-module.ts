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
  type Facts,
  InputError,
  isConfigError,
  isInputError,
  type Settings,
  toDiagnostic,
} from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type GameId, gameProfile, kindOf, profileOf } from '@modbuild/games'
import { campaignIdOf, campaignModules, findField, type GffStruct, hakList, readGff, textOptions } from '@modbuild/gff'
import type { ExitCode, Invocation } from '../invocation.ts'
import { Appearances } from '../modules/appearances.ts'
import { Contents } from '../modules/contents.ts'
import { Layers } from '../modules/layers.ts'
import { areaLines, modelLines } from '../modules/listing.ts'
import { gameOfFolder, looseResources, MODULE_INFO } from '../modules/module-folder.ts'
import { openProject, withSurroundings } from '../open-project.ts'
import { outline } from './inspect.ts'
import type { InputFile } from './single-file.ts'

interface Answer {
  readonly facts: Facts
  readonly lines: readonly string[]
}

/** For a .mod, and for the folder of a module or of an NWN2 campaign. */
export async function inspectModule(
  invocation: Invocation,
  input: InputFile,
  flags: { encoding?: string },
): Promise<ExitCode> {
  const answer = await input.attempt(async (): Promise<Answer> => {
    const { path } = input
    const isFolder = kindOf(path) === 'folder'
    const game = isFolder ? gameOfFolder(path) : readErf(diskSource(path, plainDisk)).profile.id
    const found = await settingsFor(invocation, input, game)
    const settings = { ...found, encoding: flags.encoding ?? found.encoding }
    const profile = profileOf(settings)
    const container = isFolder ? looseResources(path, profile) : erfContainer(path, plainDisk, profile)
    const files = isFolder
      ? describeFolder(container)
      : (describeArchive(diskSource(path, plainDisk), profile) as unknown as Facts)
    const more = describeContents(container, settings, invocation.flags.userDir !== undefined, input.report)
    if (more || !isFolder)
      return { facts: { ...files, ...more?.facts }, lines: [...outline(files), ...(more?.lines ?? [])] }
    throw new InputError('inspect/unknown-format', 'This folder has no module.ifo or campaign.cam that can be read.', {
      hint: 'For a folder of sources, build it and inspect the output.',
    })
  })
  if (answer) invocation.reporter.answer(answer.facts, answer.lines, input.diagnostics)
  else invocation.reporter.finish({ ok: false, diagnostics: input.diagnostics })
  return answer ? 0 : 1
}

/** Those of the project here, if the module lies in it. Faults in them must not keep a module from being listed. */
async function settingsFor(invocation: Invocation, input: InputFile, game: GameId): Promise<Settings> {
  try {
    const config = findConfig(invocation.cwd)
    const isInside = config !== undefined && !projectPath(dirname(config), input.path).startsWith('..')
    const own = isInside ? (await openProject(invocation)).options.project.settings : undefined
    // A project may hold a copy of another game's module.
    const fits = own && (invocation.flags.game || profileOf(own).erfVersion === gameProfile(game).erfVersion)
    return fits ? own : withSurroundings(invocation, { game })
  } catch (error) {
    const problems = isConfigError(error) ? error.diagnostics : isInputError(error) ? [toDiagnostic(error)] : []
    if (problems.length === 0 || problems[0].code.startsWith('usage/')) throw error
    for (const problem of problems) input.diagnostics.push({ ...problem, severity: 'warning' })
    return withSurroundings(invocation, { game, gameData: [] })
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
): Answer | undefined {
  const name = [MODULE_INFO, CAMPAIGN_FILE].find((each) => container.locate(each))
  const location = name && container.locate(name)
  if (!location) return undefined
  const isModule = name === MODULE_INFO
  const bytes = plainDisk.read(location)
  let root: GffStruct
  try {
    root = readGff(bytes).root
  } catch (error) {
    if (!isInputError(error)) throw error
    warn({ ...toDiagnostic(error, `module:${name}`), severity: 'warning' })
    return undefined
  }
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
  const shown = JSON.parse(JSON.stringify(about), (_: string, value: unknown) => value ?? 'not found')
  return {
    facts: { game, ...about, areas, models } as unknown as Facts,
    lines: [...outline(shown), ...(isModule ? areaLines(areas) : []), ...modelLines(models)],
  }
}
