import { chooseSource, type Diagnostic, DiagnosticList, type TaskContext, unlessFaulty } from '@modbuild/contract'
import {
  CATALOG,
  type GameText,
  inFile,
  kindOfName,
  type NamedNumbers,
  NameLookup,
  STRING_SPACE,
  stringBase,
} from '@modbuild/games'
import { extendTlk, readTlk, tlkSize, writeTlk } from './binary.ts'
import type { PatchedParts } from './changes/build.ts'
import type { SourceOptions } from './documents/document.ts'
import type { Tlk } from './model.ts'
import { formOf, patchedResource, type TextForm } from './names.ts'
import { readTlkSource, type SourceEntry, type TlkSource, toTlk } from './read-source.ts'
import { readSoundSet, writeSoundSet } from './sounds/sound-set.ts'
import { readSoundSource } from './sounds/source.ts'
import type { OwnTable } from './translate.ts'

/** The language is missing if the table could not be built. */
export type NamedStrings = NamedNumbers & { readonly language?: number }

function partsOf(context: TaskContext, resource: string, report: (finding: Diagnostic) => void): PatchedParts {
  // A form that nasher passes over must not displace one that it packs.
  const givesWay = (path: string): boolean =>
    context.setting('plainFormsWin') === true && !/\.(tlk|ssf|tlk\.json)$/i.test(path)
  const patches = context.sources(resource).filter(patchedResource)
  const wholes = context.sources(resource).filter((each: string): boolean => !patches.includes(each))
  const own = chooseSource(context, resource, wholes, givesWay)
  const settings: SourceOptions['settings'] = {
    game: context.setting('game'),
    encoding: context.setting('encoding'),
    lenient: context.setting('lenient'),
  }
  return { context, resource, own, patches, findings: new DiagnosticList(report), settings }
}

function optionsOf({ resource, own, patches, findings, settings }: PatchedParts): SourceOptions {
  const file = patches[0] ?? own
  return { form: patches.length > 0 ? 'yaml' : (formOf(file) as TextForm), resource, settings, findings, file }
}

async function readTable(parts: PatchedParts): Promise<OwnTable | undefined> {
  const { context, own, patches } = parts
  if (own !== undefined && patches.length === 0 && formOf(own) !== 'binary')
    return { source: await readTlkSource(context.read(own).bytes, optionsOf(parts)) }
  const touched = own === undefined ? new Set<string>() : undefined
  const source = await (await import('./changes/build.ts')).patchedTalkTable({ ...parts, touched })
  return source && { source, touched }
}

/** The faults of the table are left to the task that builds it. */
export async function listTexts(context: TaskContext, resource: string): Promise<GameText[] | undefined> {
  const parts = partsOf(context, resource, (): void => {})
  const table = await readTable(parts)
  if (!table || parts.findings.hasErrors) return undefined
  return (await import('./translate.ts')).textsOf(table, parts.settings)
}

/** Builds a talk table or a sound set, and gives the named strings of the former. */
export async function buildTextFile(context: TaskContext, resource: string): Promise<NamedNumbers | undefined> {
  const parts = partsOf(context, resource, (finding: Diagnostic): void => context.report(finding))
  const { own = '', patches, findings, settings } = parts
  const isTable = resource.endsWith('.tlk')
  const hasLanguage = isTable && context.setting('language') !== undefined
  if (patches.length === 0 && formOf(own) === 'binary' && !hasLanguage) {
    // A binary file is packed as it is, whatever is wrong with it.
    const { bytes } = context.read(own)
    context.emitFile(resource, own)
    const warn = (fault: Diagnostic): void => {
      if (fault.code !== 'tlk/version') context.report({ ...fault, severity: 'warning' })
    }
    unlessFaulty(() => (isTable ? readTlk(bytes) : readSoundSet(bytes)), warn)
    return undefined
  }
  if (isTable) {
    const table = await readTable(parts)
    const translator = (hasLanguage || context.sources(CATALOG).length > 0) && (await import('./translate.ts'))
    const source =
      table && translator ? await translator.translateTable(context, resource, table, settings) : table?.source
    return source && buildTalkTable(context, source, optionsOf(parts))
  }
  const lookup = new NameLookup(context)
  const sounds =
    patches.length > 0
      ? await (await import('./changes/build.ts')).patchedSoundSet(parts, lookup.resolve)
      : await readSoundSource(context.read(own).bytes, optionsOf(parts), lookup.resolve)
  if (sounds && !findings.hasErrors && lookup.isComplete) context.emit(resource, writeSoundSet(sounds))
  return undefined
}

/** Where a game has only one talk table, new strings go after its own. A source with the entry 0 is a whole table. */
async function gameTable(
  context: TaskContext,
  { version, entries }: TlkSource,
  options: SourceOptions,
): Promise<Buffer | undefined> {
  const { resource, settings, findings, file } = options
  const adds = entries.some(({ id }) => id === undefined) && !entries.some(({ id }) => id === 0)
  const isGames = resource === 'dialog.tlk' && version === 'V3.0' && stringBase(settings.game) === 0
  // A target with a format, such as an installer, adds the strings on the player's machine.
  if (!adds || !isGames || context.setting('format') !== undefined) return undefined
  const base = await context.resource(resource, { beneath: true })
  if (base) inFile(base.path, () => readTlk(base.bytes))
  else {
    const hint = 'Point --game-data at the game, or give the target "format: tslpatcher" to get an installer.'
    findings.error(
      'tlk/no-base',
      "Named strings are added to the game's dialog.tlk, which was not found",
      { file },
      hint,
    )
  }
  return base?.bytes
}

/** Another mod may have added strings since ours got their numbers. */
function warnOfTakenIds(
  base: Buffer,
  { entries }: TlkSource,
  ids: ReadonlyMap<string, number>,
  findings: DiagnosticList,
): void {
  const texts = new Map(readTlk(base).entries.map(({ id, text }): [number, string] => [id, text]))
  for (const { id, name = '', text, place } of entries) {
    if (id !== undefined || (texts.get(ids.get(name) as number) ?? text) === text) continue
    const message = `"${name}" is string ${ids.get(name)} for good, and replaces another text that the game now has there`
    const hint = 'If that is not an earlier text of yours, delete the name from modbuild.lock.yaml.'
    findings.warn('tlk/id-taken', message, place(), hint)
  }
}

async function buildTalkTable(context: TaskContext, source: TlkSource, options: SourceOptions): Promise<NamedStrings> {
  const { resource, findings, settings } = options
  const beneath = await gameTable(context, source, options)
  if (findings.hasErrors && !beneath && resource === 'dialog.tlk') return { space: STRING_SPACE, names: [] }
  const ids = numberNames(context, source, findings, beneath ? tlkSize(beneath) : 0)
  if (beneath) warnOfTakenIds(beneath, source, ids, findings)
  const write = (table: Tlk): Buffer => (beneath ? extendTlk(beneath, table.entries) : writeTlk(table))
  const idOf = (entry: SourceEntry): number => entry.id ?? (ids.get(entry.name as string) as number)
  const tlk = toTlk(source, idOf, options)
  if (!findings.hasErrors) {
    context.emit(resource, write(tlk))
    if (source.entries.some(({ feminine }: SourceEntry): boolean => feminine !== undefined)) {
      const entries = source.entries.map((entry): SourceEntry => ({ ...entry, text: entry.feminine ?? entry.text }))
      context.emit(resource.replace(/\.tlk$/, 'f.tlk'), write(toTlk({ ...source, entries }, idOf, options)))
    }
  }
  const base = stringBase(settings.game)
  if (base > 0 && ids.size > 0 && /^dialogf?\.tlk$/.test(resource)) {
    const message = `Names refer to a module's own talk table, and ${resource} replaces the game's`
    findings.error('tlk/named-in-dialog', message, { file: options.file }, 'Give the table another name.')
  }
  const names = source.entries.flatMap(({ name, place }: SourceEntry) => {
    return name === undefined ? [] : { name, number: base + (ids.get(name) as number), ...place() }
  })
  for (const { number, ...fact } of names) context.define({ kind: kindOfName(STRING_SPACE), ...fact })
  return { space: STRING_SPACE, names, language: source.language }
}

/** New names come after the highest id. A gap may be a deleted string that saved games still refer to. */
function numberNames(
  context: TaskContext,
  { entries }: TlkSource,
  findings: DiagnosticList,
  first: number,
): Map<string, number> {
  const named = entries.filter(({ name }: SourceEntry): boolean => name !== undefined)
  if (named.length === 0) return new Map()
  const from = entries.reduce((least: number, { id = -1 }: SourceEntry): number => Math.max(least, id + 1), first)
  const wanted = named.map(({ name = '', id, place }: SourceEntry) => ({ name, number: id, ...place() }))
  const numbers = context.numbers(STRING_SPACE, wanted, { from })
  const holders = new Map(Array.from(context.numbered(STRING_SPACE), ([name, id]): [number, string] => [id, name]))
  const current = new Set(named.map(({ name }: SourceEntry): string | undefined => name))
  named.forEach(({ name, id, place }: SourceEntry, index: number): void => {
    if (id === undefined || id === numbers[index]) return
    const cause = holders.has(id) ? `gave ${id} to "${holders.get(id)}"` : `has it as ${numbers[index]}`
    const message = `"${name}" cannot have the id ${id}: modbuild.lock.yaml ${cause}`
    findings.error('tlk/id-taken', message, place(), 'Leave the id out.')
  })
  for (const { name, id = -1, place } of entries) {
    if (name !== undefined || !holders.has(id) || current.has(holders.get(id))) continue
    const message = `The id ${id} was given to "${holders.get(id)}" in modbuild.lock.yaml, and saved games may hold it`
    findings.warn('tlk/id-taken', message, place())
  }
  return new Map(wanted.map(({ name }, index: number): [string, number] => [name, numbers[index]]))
}
