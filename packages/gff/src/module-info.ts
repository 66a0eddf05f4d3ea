import { type Diagnostic, didYouMean, InputError, type Place, type TaskContext } from '@modbuild/contract'
import type { NameResolver } from '@modbuild/games'
import { roundDecimals } from '@modbuild/io'
import { readGff, writeGff } from './convert.ts'
import { findField, type GffField, type GffStruct, type LocText, NONE, walkFields } from './model.ts'
import { stampVersion } from './module-version.ts'
import { formOf } from './names.ts'
import { type GffSettings, type TextOptions, textOptions } from './options.ts'

/** The `module` setting: what is changed in the built copy of module.ifo. The source is never touched. */
export interface ModuleSettings {
  readonly name?: string
  readonly description?: string
  readonly minGameVersion?: string
  /** Of a release. */
  readonly version?: string
  readonly versionInDescription?: boolean
  /** Whether the area list follows the target's areas, which is the default. */
  readonly areaList?: 'rebuild' | 'keep'
  /** Decimals to round floats to, as nasher does in this one file. */
  readonly roundFloats?: number
}

type Places = ReadonlyMap<GffField, Place>

const AREA_STRUCT_ID = 6

/** Builds a target's module.ifo from its source in any form. */
export function buildModuleInfo(
  context: TaskContext,
  path: string,
  settings: GffSettings,
  resolve?: NameResolver,
): Uint8Array {
  const { bytes } = context.read(path)
  const edits = context.setting<ModuleSettings>('module') ?? {}
  const form = formOf(path)
  const options = textOptions(settings)
  const places = new Map<GffField, Place>()
  const gff = readGff(bytes, form, options, {
    places,
    resolve,
    warn: (warning: Diagnostic): void => context.report(warning),
  })
  const { root } = gff
  const unedited = form === 'binary' ? writeGff(gff) : undefined

  const areas = new Areas(context, path, places)
  if (edits.areaList !== 'keep') areas.rebuildList(root)
  areas.checkEntry(root)
  areas.checkInstances()
  applyModuleSettings(root, edits, options)
  if (edits.version) stampVersion(root, edits.version, settings.game, edits.versionInDescription)

  const built = writeGff(gff)
  return unedited?.equals(built) ? bytes : built
}

/** All but the area list. */
export function applyModuleSettings(root: GffStruct, edits: ModuleSettings, options: TextOptions): void {
  if (edits.name) setText(root, 'Mod_Name', encode(edits.name, 'name', options))
  if (edits.description) setText(root, 'Mod_Description', encode(edits.description, 'description', options))
  if (edits.minGameVersion) setMinGameVersion(root, edits.minGameVersion)
  if (edits.roundFloats !== undefined) roundFloats(root, edits.roundFloats)
}

class Areas {
  readonly #context: TaskContext
  readonly #path: string
  readonly #places: Places
  /** The target's own, sorted, without their extension. */
  readonly #own: ReadonlySet<string>

  constructor(context: TaskContext, path: string, places: Places) {
    this.#context = context
    this.#path = path
    this.#places = places
    this.#own = new Set(context.list('are').map((name: string): string => name.slice(0, -'.are'.length)))
  }

  /** Listed areas keep their order, and new ones follow. One that lives in a hak stays, which nasher would drop. */
  rebuildList(root: GffStruct): void {
    const items = new Map<string, GffStruct>()
    for (const item of findField(root, 'Mod_Area_list', 'list')?.value ?? []) {
      const field = findField(item, 'Area_Name', 'resref')
      const name = field?.value.toLowerCase() ?? ''
      if (this.#exists(name)) {
        if (!items.has(name)) items.set(name, areaItem(name, item))
        continue
      }
      this.#context.report({
        severity: 'warning',
        code: 'gff/area-dropped',
        message: `The area "${name}" is left out of the area list, because there is no ${name}.are`,
        hint: 'If it is in a hak that was not found, set module.areaList to "keep".',
        ...this.#placeOf(field),
      })
    }
    for (const name of this.#own) if (!items.has(name)) items.set(name, areaItem(name))
    setField(root, { label: 'Mod_Area_list', type: 'list', value: [...items.values()] })
  }

  checkEntry(root: GffStruct): void {
    const field = findField(root, 'Mod_Entry_Area', 'resref')
    const name = field?.value.toLowerCase() ?? ''
    if (this.#exists(name)) {
      this.#context.refer({ kind: 'resource', name: `${name}.are`, ...this.#placeOf(field) })
      return
    }
    this.#context.report({
      severity: 'error',
      code: 'gff/entry-area',
      message: name
        ? `The module starts in the area "${name}", but there is no ${name}.are`
        : 'The module has no area to start in: Mod_Entry_Area is missing or empty',
      hint: didYouMean(name, this.#own),
      ...this.#placeOf(field),
    })
  }

  checkInstances(): void {
    const instances = new Set(this.#context.list('git'))
    for (const name of this.#own) {
      if (instances.has(`${name}.git`) || this.#elsewhere(`${name}.git`)) continue
      this.#context.report({
        severity: 'warning',
        code: 'gff/area-without-git',
        message: `The area "${name}" has no ${name}.git, which holds what is placed in it`,
        file: this.#path,
      })
    }
  }

  #exists(name: string): boolean {
    return this.#own.has(name) || (name !== '' && this.#elsewhere(`${name}.are`))
  }

  #elsewhere(resource: string): boolean {
    return this.#context.find(resource) !== undefined
  }

  #placeOf(field: GffField | undefined): Place {
    return { file: this.#path, ...(field && this.#places.get(field)) }
  }
}

/** A listed area keeps its other fields: NWN2 and saved games have some. */
function areaItem(name: string, listed?: GffStruct): GffStruct {
  const item: GffStruct = { id: AREA_STRUCT_ID, fields: [...(listed?.fields ?? [])] }
  setField(item, { label: 'Area_Name', type: 'resref', value: name })
  return item
}

export function setField(struct: GffStruct, field: GffField): void {
  const index = struct.fields.findIndex(({ label }: GffField): boolean => label === field.label)
  struct.fields[index < 0 ? struct.fields.length : index] = field
}

function setText(root: GffStruct, label: string, text: string): void {
  const value = findField(root, label, 'cexolocstring')?.value ?? { strref: NONE, texts: [] }
  const english = value.texts.find(({ language }: LocText): boolean => language === 0)
  if (english) english.text = text
  else value.texts.unshift({ language: 0, text })
  setField(root, { label, type: 'cexolocstring', value })
}

function encode(text: string, key: string, options: TextOptions): string {
  try {
    return options.encoding.encode(text).toString('latin1')
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(error.code, `${error.message}, but the config has it in the module's ${key}`, {
      hint: error.hint,
    })
  }
}

function setMinGameVersion(root: GffStruct, version: string): void {
  if (!/^\d+(\.\d+){1,3}$/.test(version)) {
    throw new InputError('gff/min-game-version', `The config's minimum game version, "${version}", is not a version`, {
      hint: 'It is two to four numbers with dots between, such as 1.89.',
    })
  }
  setField(root, { label: 'Mod_MinGameVer', type: 'cexostring', value: version })
}

function roundFloats(root: GffStruct, decimals: number): void {
  walkFields(root, (field: GffField): void => {
    if (field.type === 'float' && typeof field.value === 'number')
      field.value = Math.fround(roundDecimals(field.value, decimals))
  })
}
