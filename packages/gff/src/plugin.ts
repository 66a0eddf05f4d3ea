import {
  type Diagnostic,
  once,
  type Plugin,
  type Reviser,
  type Task,
  type TaskContext,
  throwIfError,
  unlessFaulty,
} from '@modbuild/contract'
import { CATALOG, type GameId, type GameText, gameProfile, NameLookup, type TextLister } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import { parentName } from './blueprint/tasks.ts'
import { gffFormat } from './format.ts'
import { isPlainGff, MODULE_INFO, parseGffName, patchedResource, yamlBlueprintOf } from './names.ts'
import type { GffSettings } from './options.ts'
import { PALETTES } from './palettes/kinds.ts'
import { factionNames, paletteEntry, rebuildsPalettes } from './palettes/tasks.ts'

// A build with nothing to do must not pay for loading the codecs.
const loadCodecs = once(() => import('./convert.ts'))
const loadModuleInfo = once(() => import('./module-info.ts'))
const loadPalettes = once(() => import('./palettes/build.ts'))

function settingsOf(context: TaskContext): GffSettings {
  return {
    game: context.setting<string>('game'),
    encoding: context.setting<string>('encoding'),
    lenient: context.setting<boolean>('lenient'),
  }
}

const convert: Task<void> = {
  name: 'convert',
  shared: true,
  async run(context: TaskContext, path: string): Promise<void> {
    const name = parseGffName(path)
    if (!name) throw new Error(`${path} is not named as a GFF file`)
    const { convertGff, readGff } = await loadCodecs()
    const { bytes } = context.read(path)
    if (name.form !== 'binary') {
      const warn = (warning: Diagnostic): void => context.report(warning)
      const lookup = new NameLookup(context)
      const built = convertGff(bytes, path, name.resource, { warn, resolve: lookup.resolve, ...settingsOf(context) })
      if (lookup.isComplete) context.emit(name.resource, built)
      return
    }
    // An extension can mean GFF in one game and not in another, and Dragon Age uses some for GFF V4 as well.
    const isGff = gameProfile(context.setting<GameId>('game')).gffExtensions.has(name.extension)
    // nasher packs a binary file unread, so in a lenient project a fault in one is only a warning.
    const report = (fault: Diagnostic): void =>
      context.setting('lenient') ? context.report({ ...fault, severity: 'warning' }) : throwIfError(fault)
    const head = bytes.toString('latin1', 0, 7)
    // Only KotOR's saves keep GFF in `.res`. The NWN2 toolset gives that type to any file that has no other.
    const isOther = head === 'GFF V4.' || (name.extension === 'res' && !head.endsWith('V3.'))
    if (isGff && !isOther) unlessFaulty(() => readGff(bytes), report)
    context.emitFile(name.resource, path)
  },
}

const moduleInfo: Task<void> = {
  name: 'module-info',
  async run(context: TaskContext, path: string): Promise<void> {
    const { buildModuleInfo } = await loadModuleInfo()
    const lookup = new NameLookup(context)
    const built = buildModuleInfo(context, path, settingsOf(context), lookup.resolve)
    if (lookup.isComplete) context.emit(MODULE_INFO, built)
    if (rebuildsPalettes(context)) (await loadPalettes()).reportMissingPalettes(context)
  },
}

function paletteOf(path: string): string | undefined {
  const resource = /palcus\./i.test(path) ? parseGffName(path)?.resource : undefined
  return resource !== undefined && PALETTES.has(resource) ? resource : undefined
}

const palette: Task<void> = {
  name: 'palette',
  async run(context: TaskContext, path: string): Promise<void> {
    if (!rebuildsPalettes(context)) return convert.run(context, path)
    return (await loadPalettes()).buildPalette(context, paletteOf(path) as string, path, settingsOf(context))
  },
}

const blueprint: Task<void> = {
  name: 'blueprint',
  run: async (context: TaskContext, path: string): Promise<void> =>
    (await import('./blueprint/build.ts')).buildBlueprint(context, path, settingsOf(context)),
}

const patch: Task<void> = {
  name: 'patch',
  run: async (context: TaskContext, resource: string): Promise<void> =>
    (await import('./changes/build.ts')).buildPatched(context, resource, settingsOf(context)),
}

const loadTranslator = once(() => import('./texts/translate.ts'))
const hasTexts = (name: string): boolean => isPlainGff(parseGffName(name)?.extension)

const texts: TextLister = {
  accepts: hasTexts,
  task: {
    name: 'texts',
    run: async (context: TaskContext, resource: string): Promise<GameText[] | undefined> =>
      (await loadTranslator()).listTexts(context, resource, settingsOf(context)),
  },
}

const translator: Reviser = {
  needs: CATALOG,
  accepts: hasTexts,
  revise: async (context: TaskContext, name: string, bytes: Buffer): Promise<Uint8Array | undefined> =>
    (await loadTranslator()).translateGff(context, name, bytes, settingsOf(context)),
}

/** Builds GFF resources from JSON, XML, NWNT, YAML, screenplays and patches, checks binary ones, and updates module.ifo and palettes. */
export function gffPlugin(): Plugin {
  return {
    name: 'gff',
    version: '1',
    codes,
    formats: [gffFormat],
    tasks: [paletteEntry, factionNames, parentName, texts.task],
    revisers: [translator],
    provides: { texts },
    rules: [
      { claim: patchedResource, task: patch, patches: true },
      {
        claim: (fileName: string): string | undefined => {
          return parseGffName(fileName)?.resource === MODULE_INFO ? MODULE_INFO : undefined
        },
        task: moduleInfo,
        isPlain: true,
      },
      { claim: yamlBlueprintOf, task: blueprint, isPlain: true },
      { claim: paletteOf, task: palette, isPlain: true },
      {
        claim: (fileName: string): string | undefined => parseGffName(fileName)?.resource,
        task: convert,
        isPlain: true,
      },
    ],
  }
}
