import {
  type Diagnostic,
  isInputError,
  once,
  type Plugin,
  type Task,
  type TaskContext,
  toDiagnostic,
} from '@modbuild/contract'
import { type GameId, gameProfile, NameLookup } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import { gffFormat } from './format.ts'
import { parseGffName } from './names.ts'
import type { GffSettings } from './options.ts'

const MODULE_INFO = 'module.ifo'

// A build with nothing to do must not pay for loading the codecs.
const loadCodecs = once(() => import('./convert.ts'))
const loadModuleInfo = once(() => import('./module-info.ts'))

function settingsOf(context: TaskContext): GffSettings {
  return {
    game: context.setting<string>('game'),
    encoding: context.setting<string>('encoding'),
    lenient: context.setting<boolean>('lenient'),
  }
}

/** Looks at each resource while it is in memory. What it gives is the task's value. */
export type GffScan = (bytes: Uint8Array, resource: string, game?: string) => Promise<string | undefined>

const convert = (scan?: GffScan): Task<string | undefined> => ({
  name: 'convert',
  shared: true,
  async run(context: TaskContext, path: string): Promise<string | undefined> {
    const name = parseGffName(path)
    if (!name) throw new Error(`${path} is not named as a GFF file`)
    const { convertGff, readGff } = await loadCodecs()
    const { bytes } = context.read(path)
    if (name.form !== 'binary') {
      const warn = (warning: Diagnostic): void => context.report(warning)
      const lookup = new NameLookup(context)
      const built = convertGff(bytes, path, name.resource, { ...settingsOf(context), warn, resolve: lookup.resolve })
      if (lookup.isComplete) context.emit(name.resource, built)
      return scan?.(built, name.resource, context.setting('game'))
    }
    // An extension can mean GFF in one game and not in another, and Dragon Age uses some for GFF V4 as well.
    const isGff = gameProfile(context.setting<GameId>('game')).gffExtensions.has(name.extension)
    const isChecked = isGff && bytes.toString('latin1', 0, 7) !== 'GFF V4.'
    const isSound = isChecked && passes(context, (): unknown => readGff(bytes))
    context.emitFile(name.resource, path)
    return isSound ? scan?.(bytes, name.resource, context.setting('game')) : undefined
  },
})

/** nasher packs a binary file unread, so in a lenient project a fault in one is only a warning. */
function passes(context: TaskContext, check: () => unknown): boolean {
  try {
    check()
    return true
  } catch (error) {
    if (!isInputError(error) || context.setting('lenient') !== true) throw error
    context.report({ ...toDiagnostic(error), severity: 'warning' })
    return false
  }
}

const moduleInfo = (scan?: GffScan): Task<string | undefined> => ({
  name: 'module-info',
  async run(context: TaskContext, path: string): Promise<string | undefined> {
    const { buildModuleInfo } = await loadModuleInfo()
    const lookup = new NameLookup(context)
    const built = buildModuleInfo(context, path, settingsOf(context), lookup.resolve)
    if (lookup.isComplete) context.emit(MODULE_INFO, built)
    return scan?.(built, MODULE_INFO, context.setting('game'))
  },
})

/** Builds GFF resources from JSON, XML and NWNT, checks binary ones, and brings module.ifo up to date. */
export function gffPlugin(scan?: GffScan): Plugin {
  return {
    name: 'gff',
    version: '1',
    codes,
    formats: [gffFormat],
    rules: [
      {
        claim: (fileName: string): string | undefined => {
          return parseGffName(fileName)?.resource === MODULE_INFO ? MODULE_INFO : undefined
        },
        task: moduleInfo(scan),
      },
      { claim: (fileName: string): string | undefined => parseGffName(fileName)?.resource, task: convert(scan) },
    ],
  }
}
