import {
  compareText,
  count,
  type Diagnostic,
  extensionOf,
  groupBy,
  stemOf,
  type TaskContext,
  unlessFaulty,
} from '@modbuild/contract'
import { NameLookup } from '@modbuild/games'
import type { ByteString } from '@modbuild/io'
import { readGff, writeGff } from '../convert.ts'
import { findField, type GffField, type GffStruct, NONE } from '../model.ts'
import { formOf } from '../names.ts'
import { type GffSettings, textOptions } from '../options.ts'
import { replaceEntries } from './categories.ts'
import { PALETTES, type PaletteKind } from './kinds.ts'
import { factionNames, paletteEntry } from './tasks.ts'

/** What a palette says of one blueprint. */
export interface Entry {
  readonly category: number
  /** This is a text, or else a strref. */
  readonly name: ByteString | number
  readonly rating?: number
  readonly faction?: number
}

interface Listed extends Entry {
  readonly blueprint: string
}

/** Authors give a blueprint this category to keep it out of the palette. */
const HIDDEN = 255

/** A fault in the file is left to the task that builds it. */
async function rootOf(context: TaskContext, resource: string): Promise<GffStruct | undefined> {
  const file = await context.resource(resource)
  return file && unlessFaulty((): GffStruct => readGff(file.bytes).root)
}

function numberIn({ fields }: GffStruct, label: string): number | undefined {
  const value = fields.find((field: GffField): boolean => field.label === label)?.value
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined
}

export async function readEntry(context: TaskContext, blueprint: string): Promise<Entry | undefined> {
  const kind = [...PALETTES.values()].find(({ extension }) => extensionOf(blueprint) === `.${extension}`) as PaletteKind
  const root = await rootOf(context, blueprint)
  const category = root && numberIn(root, kind.category)
  if (!root || category === undefined) return undefined
  const { strref = NONE, texts = [] } = findField(root, kind.name, 'cexolocstring')?.value ?? {}
  const text = (texts.find(({ language }): boolean => language === 0) ?? texts[0])?.text
  const name = text ?? (strref === NONE ? '' : strref)
  if (kind.extension !== 'utc') return { category, name }
  return { category, name, rating: numberIn(root, 'ChallengeRating') ?? 0, faction: numberIn(root, 'FactionID') }
}

export async function readFactionNames(context: TaskContext, resource: string): Promise<ByteString[]> {
  const root = await rootOf(context, resource)
  const factions = (root && findField(root, 'FactionList', 'list')?.value) ?? []
  return factions.map((faction: GffStruct): string => findField(faction, 'FactionName', 'cexostring')?.value ?? '')
}

/**
 * The toolset sorts by name, and ignores case. Names from the talk table come last here, so that the module does not
 * depend on the language of the game that it is built beside.
 */
function byName(a: Listed, b: Listed): number {
  const keyOf = ({ name }: Listed): string => (typeof name === 'string' ? `0${name.toLowerCase()}` : '1')
  return compareText(keyOf(a), keyOf(b)) || compareText(stemOf(a.blueprint), stemOf(b.blueprint))
}

function entryStruct({ blueprint, name, rating, faction = -1 }: Listed, factions: readonly ByteString[]): GffStruct {
  const fields: GffField[] = [
    typeof name === 'string'
      ? { label: 'NAME', type: 'cexostring', value: name }
      : { label: 'STRREF', type: 'dword', value: name },
    { label: 'RESREF', type: 'resref', value: Buffer.from(stemOf(blueprint)).toString('latin1') },
  ]
  if (rating !== undefined) {
    fields.push({ label: 'CR', type: 'float', value: rating })
    fields.push({ label: 'FACTION', type: 'cexostring', value: factions[faction] ?? '' })
  }
  return { id: 0, fields }
}

/** Lists in a palette the blueprints of the target, of the targets that it uses, and of its haks. */
export async function fillPalette(context: TaskContext, root: GffStruct, palette: string, file: string): Promise<void> {
  const { extension, category: label } = PALETTES.get(palette) as PaletteKind
  const own = new Set(context.list(extension))
  const listed: Listed[] = []
  for (const blueprint of new Set([...own, ...context.list(extension, { beneath: true, without: 'game' })])) {
    const entry = await context.get(paletteEntry, blueprint)
    if (entry) listed.push({ ...entry, blueprint })
  }
  const factions = (extension === 'utc' && (await context.get(factionNames, 'repute.fac'))) || []
  const unplaced = groupBy(listed.sort(byName), ({ category }: Listed): number => category)
  const replaced = replaceEntries(root, (id: number): GffStruct[] => {
    const entries = unplaced.get(id) ?? []
    unplaced.delete(id)
    return entries.map((entry: Listed): GffStruct => entryStruct(entry, factions))
  })
  if (replaced > 0) {
    const message = `This palette lists ${count(replaced, 'blueprint')}, but the build makes its own list`
    const hint = 'Unpack the built module once. That leaves only the categories here.'
    context.report({ severity: 'info', code: 'gff/palette-entries', message, hint, file })
  }
  for (const { blueprint, category } of [...unplaced.values()].flat()) {
    if (category === HIDDEN || !own.has(blueprint)) continue
    const message = `The toolset will not show ${blueprint}, because ${palette} has no category ${category}`
    const hint = `Set ${label} to the ID of a category, or to ${HIDDEN} if the blueprint is meant to be hidden.`
    context.report({ severity: 'warning', code: 'gff/no-category', message, hint, file: context.sources(blueprint)[0] })
  }
}

/** Builds a palette from the categories in its source. */
export async function buildPalette(
  context: TaskContext,
  palette: string,
  path: string,
  settings: GffSettings,
): Promise<void> {
  const lookup = new NameLookup(context)
  const listener = { resolve: lookup.resolve, warn: (warning: Diagnostic): void => context.report(warning) }
  const gff = readGff(context.read(path).bytes, formOf(path), textOptions(settings), listener)
  await fillPalette(context, gff.root, palette, path)
  if (lookup.isComplete) context.emit(palette, writeGff(gff))
}

/** A palette needs a source, because only that has its categories. */
export function reportMissingPalettes(context: TaskContext): void {
  for (const [palette, { extension }] of PALETTES) {
    if (context.sources(palette).length > 0 || context.list(extension).length === 0) continue
    const message = `The module has .${extension} blueprints, but no ${palette} to list them in`
    const hint = 'Save the module in the toolset once and unpack it, or copy that palette from another module.'
    context.report({ severity: 'warning', code: 'gff/no-palette', message, hint })
  }
}
