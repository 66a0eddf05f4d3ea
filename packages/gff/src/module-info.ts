import {
  type Diagnostic,
  InputError,
  nearest,
  type Place,
  stemOf,
  suggesting,
  type TaskContext,
} from '@modbuild/contract'
import { type NameResolver, profileOf } from '@modbuild/games'
import { roundDecimals } from '@modbuild/io'
import { readGff, writeGff } from './convert.ts'
import { findField, type GffField, type GffStruct, type LocText, NONE, walkFields } from './model.ts'
import { formOf } from './names.ts'
import { type GffSettings, type TextOptions, textOptions } from './options.ts'

/** The `module` setting says what is changed in the built copy of module.ifo. The source is never touched. */
export interface ModuleSettings {
  readonly name?: string
  readonly description?: string
  readonly minGameVersion?: string
  /** This is the version of a release. */
  readonly version?: string
  readonly versionInDescription?: boolean
  /** Says whether the area list follows the target's areas, which is the default. */
  readonly areaList?: 'rebuild' | 'keep'
  /** Says whether the custom palettes list the blueprints that exist. By default they are kept as they are. */
  readonly palettes?: 'rebuild' | 'keep'
  /** The module must list these haks. The names are in lower case and have no extension. */
  readonly haks?: readonly string[]
  /** This is the name of the custom talk table, without its extension. */
  readonly talkTable?: string
  /** Floats are rounded to this many decimals, as nasher does in this one file. */
  readonly roundFloats?: number
}

/** Gives the place of a field in the source, or else the file alone. */
type PlaceOf = (field?: GffField) => Place

const AREA_STRUCT_ID = 6
const HAK_STRUCT_ID = 8

/** Builds a target's module.ifo from its source in any form. */
export function buildModuleInfo(
  context: TaskContext,
  path: string,
  settings: GffSettings,
  resolve?: NameResolver,
): Uint8Array {
  const { bytes } = context.read(path)
  const form = formOf(path)
  const options = textOptions(settings)
  const places = new Map<GffField, Place>()
  const warn = (warning: Diagnostic): void => context.report(warning)
  const gff = readGff(bytes, form, options, { places, resolve, warn })
  const unedited = form === 'binary' ? writeGff(gff) : undefined

  const placeOf = (field?: GffField): Place => ({ file: path, ...(field && places.get(field)) })
  updateModuleInfo(context, gff.root, settings, placeOf)

  const built = writeGff(gff)
  return unedited?.equals(built) ? bytes : built
}

/** Makes the changes that the target's areas and its `module` setting ask for. */
export function updateModuleInfo(context: TaskContext, root: GffStruct, settings: GffSettings, placeOf: PlaceOf): void {
  // A target with a format, such as an installer, is no module itself. It may hold parts of several.
  if (context.setting('format') !== undefined) return
  const edits = context.setting<ModuleSettings>('module') ?? {}
  updateAreas(context, root, edits.areaList === 'keep', placeOf)
  applyModuleSettings(root, edits, textOptions(settings))
  if (edits.version) stampVersion(root, edits.version, settings.game, edits.versionInDescription)
}

/** Applies all the settings but the area list and the version. */
export function applyModuleSettings(root: GffStruct, edits: ModuleSettings, options: TextOptions): void {
  if (edits.name) setText(root, 'Mod_Name', encode(edits.name, 'name', options))
  if (edits.description) setText(root, 'Mod_Description', encode(edits.description, 'description', options))
  if (edits.minGameVersion) setMinGameVersion(root, edits.minGameVersion)
  if (edits.haks) addHaks(root, edits.haks)
  if (edits.talkTable) setField(root, { label: 'Mod_CustomTlk', type: 'cexostring', value: edits.talkTable })
  if (edits.roundFloats !== undefined) roundFloats(root, edits.roundFloats)
}

/** The game prefers earlier haks, and a mod's own are meant to win over others. So new ones come first. */
function addHaks(root: GffStruct, names: readonly string[]): void {
  const nameIn = (item: GffStruct): string | undefined => findField(item, 'Mod_Hak', 'cexostring')?.value.toLowerCase()
  const itemFor = (value: string): GffStruct => ({
    id: HAK_STRUCT_ID,
    fields: [{ label: 'Mod_Hak', type: 'cexostring', value }],
  })
  // Old modules have no list, and name their one hak in the root.
  const only = nameIn(root)
  const items = findField(root, 'Mod_HakList', 'list')?.value ?? (only ? [itemFor(only)] : [])
  const listed = new Set(items.map(nameIn))
  const added = [...new Set(names)].filter((name) => !listed.has(name)).map(itemFor)
  setField(root, { label: 'Mod_HakList', type: 'list', value: [...added, ...items] })
}

/** Brings the area list up to date, and checks that each area is complete and that the starting area exists. */
function updateAreas(context: TaskContext, root: GffStruct, keepsList: boolean, placeOf: PlaceOf): void {
  const own = new Set(context.list('are').map(stemOf))
  const isKnown = (resource: string): boolean => context.find(resource, { standIns: true }) !== undefined
  const exists = (name: string): boolean => own.has(name) || (name !== '' && isKnown(`${name}.are`))

  // Listed areas keep their order, and new ones follow. An area in a hak stays, although nasher would drop it.
  if (!keepsList) {
    const items = new Map<string, GffStruct>()
    for (const item of findField(root, 'Mod_Area_list', 'list')?.value ?? []) {
      const field = findField(item, 'Area_Name', 'resref')
      const name = field?.value.toLowerCase() ?? ''
      if (!exists(name)) {
        const message = `The area "${name}" is left out of the area list, because there is no ${name}.are`
        const hint = 'If it is in a hak that was not found, set module.areaList to "keep".'
        context.report({ severity: 'warning', code: 'gff/area-dropped', message, hint, ...placeOf(field) })
      } else if (!items.has(name)) items.set(name, areaItem(name, item))
    }
    for (const name of own) if (!items.has(name)) items.set(name, areaItem(name))
    setField(root, { label: 'Mod_Area_list', type: 'list', value: [...items.values()] })
  }

  const entry = findField(root, 'Mod_Entry_Area', 'resref')
  const start = entry?.value.toLowerCase() ?? ''
  if (exists(start)) context.refer({ kind: 'resource', name: `${start}.are`, ...placeOf(entry) })
  else {
    const message = start
      ? `The module starts in the area "${start}", but there is no ${start}.are`
      : 'The module has no area to start in: Mod_Entry_Area is missing or empty'
    const advice = suggesting(start, nearest(start, own))
    context.report({ severity: 'error', code: 'gff/entry-area', message, ...advice, ...placeOf(entry) })
  }

  const instances = new Set(context.list('git'))
  for (const name of own) {
    if (instances.has(`${name}.git`) || isKnown(`${name}.git`)) continue
    const message = `The area "${name}" has no ${name}.git, which holds what is placed in it`
    context.report({ severity: 'warning', code: 'gff/area-without-git', message, ...placeOf() })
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
    const message = `${error.message}, but the config has it in the module's ${key}`
    throw new InputError(error.code, message, { hint: error.hint })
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

/** A script reads it with `GetLocalString(GetModule(), "MODBUILD_VERSION")`. */
const VERSION_VARIABLE = 'MODBUILD_VERSION'
const STRING_TYPE = 3

/** Puts a release's version into module.ifo. One that is there already, from an unpacked release, gives way. */
function stampVersion(root: GffStruct, version: string, game?: string, isInDescription = true): void {
  const earlier = profileOf({ game }).features.moduleVariables ? setVariable(root, version) : undefined
  const description = findField(root, 'Mod_Description', 'cexolocstring')?.value
  if (!description || !isInDescription) return
  // A string that has only a strref gets no text, because a text would hide the one in the talk table.
  if (description.texts.length === 0 && description.strref === NONE) description.texts.push({ language: 0, text: '' })
  for (const entry of description.texts) {
    if (entry.text === '' && description.strref !== NONE) continue
    const stale = `Version ${earlier}`
    const text = earlier && entry.text.endsWith(stale) ? entry.text.slice(0, -stale.length) : entry.text
    entry.text = [text.replace(/[\r\n]+$/, ''), `Version ${version}`].filter(Boolean).join('\n\n')
  }
}

/** Sets the version variable, and gives the value that it had. */
function setVariable(root: GffStruct, value: string): string | undefined {
  const list = findField(root, 'VarTable', 'list')
  const table = list?.value ?? []
  if (!list) root.fields.push({ label: 'VarTable', type: 'list', value: table })
  const isVersion = (item: GffStruct): boolean => findField(item, 'Name', 'cexostring')?.value === VERSION_VARIABLE
  const at = table.findIndex(isVersion)
  const earlier = at < 0 ? undefined : findField(table[at], 'Value', 'cexostring')?.value
  table[at < 0 ? table.length : at] = {
    id: 0,
    fields: [
      { label: 'Name', type: 'cexostring', value: VERSION_VARIABLE },
      { label: 'Type', type: 'dword', value: STRING_TYPE },
      { label: 'Value', type: 'cexostring', value },
    ],
  }
  return earlier
}
