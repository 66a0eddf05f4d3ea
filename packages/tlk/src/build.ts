import {
  chooseSource,
  type Diagnostic,
  DiagnosticList,
  isInputError,
  type TaskContext,
  toDiagnostic,
} from '@modbuild/contract'
import { kindOfName, type NamedNumbers, NameLookup, STRING_SPACE, stringBase } from '@modbuild/games'
import { readTlk, writeTlk } from './binary.ts'
import { parseTextFileName, type TextFileName } from './names.ts'
import { readTlkSource, type SourceEntry, type SourceOptions, type TlkSource, toTlk } from './read-source.ts'
import { readSoundSet, writeSoundSet } from './sounds/sound-set.ts'
import { readSoundSource } from './sounds/source.ts'

/** Builds a talk table or a sound set, and gives the named strings of the former. */
export async function buildTextFile(context: TaskContext, resource: string): Promise<NamedNumbers | undefined> {
  // A form that nasher passes over must not displace one that it packs.
  const givesWay = (path: string): boolean =>
    context.setting('plainFormsWin') === true && !/\.(tlk|ssf|tlk\.json)$/i.test(path)
  const path = chooseSource(context, resource, context.sources(resource), givesWay) as string
  const { kind, form } = parseTextFileName(path) as TextFileName
  const { bytes } = context.read(path)
  if (form === 'binary') {
    context.emitFile(resource, path)
    warnOfFaults(context, (): unknown => (kind === 'tlk' ? readTlk(bytes) : readSoundSet(bytes)))
    return undefined
  }
  const findings = new DiagnosticList((finding: Diagnostic): void => context.report(finding))
  const settings: SourceOptions['settings'] = {
    game: context.setting('game'),
    encoding: context.setting('encoding'),
    lenient: context.setting('lenient'),
  }
  const options: SourceOptions = { form, resource, settings, findings, file: path }
  if (kind === 'tlk') return buildTalkTable(context, await readTlkSource(bytes, options), options)
  const lookup = new NameLookup(context)
  const sounds = await readSoundSource(bytes, options, lookup.resolve)
  if (!findings.hasErrors && lookup.isComplete) context.emit(resource, writeSoundSet(sounds))
  return undefined
}

/** A binary file is packed as it is, whatever is wrong with it. */
function warnOfFaults(context: TaskContext, read: () => unknown): void {
  try {
    read()
  } catch (error) {
    if (!isInputError(error)) throw error
    if (error.code !== 'tlk/version') context.report({ ...toDiagnostic(error), severity: 'warning' })
  }
}

function buildTalkTable(context: TaskContext, source: TlkSource, options: SourceOptions): NamedNumbers {
  const { resource, findings, settings } = options
  const ids = numberNames(context, source, findings)
  const byName = new Map(
    Array.from(ids, ([{ name }, id]: [SourceEntry, number]): [string | undefined, number] => [name, id]),
  )
  const idOf = (entry: SourceEntry): number => entry.id ?? (byName.get(entry.name) as number)
  const tlk = toTlk(source, idOf, options)
  if (!findings.hasErrors) {
    context.emit(resource, writeTlk(tlk))
    if (source.entries.some(({ feminine }: SourceEntry): boolean => feminine !== undefined)) {
      const entries = source.entries.map(
        (entry: SourceEntry): SourceEntry => ({ ...entry, text: entry.feminine ?? entry.text }),
      )
      context.emit(resource.replace(/\.tlk$/, 'f.tlk'), writeTlk(toTlk({ ...source, entries }, idOf, options)))
    }
  }
  const base = stringBase(settings.game)
  if (base > 0 && ids.size > 0 && /^dialogf?\.tlk$/.test(resource)) {
    findings.error(
      'tlk/named-in-dialog',
      `Names refer to a module's own talk table, and ${resource} replaces the game's`,
      { file: options.file },
      'Give the table another name.',
    )
  }
  const names = Array.from(ids, ([entry, id]: [SourceEntry, number]) => ({
    name: entry.name as string,
    number: base + id,
    ...entry.place(),
  }))
  for (const { number, ...fact } of names) context.define({ kind: kindOfName(STRING_SPACE), ...fact })
  return { space: STRING_SPACE, names }
}

/** New names come after the highest id, since a gap may be where a string was that saved games still hold. */
function numberNames(context: TaskContext, { entries }: TlkSource, findings: DiagnosticList): Map<SourceEntry, number> {
  const named = entries.filter(({ name }: SourceEntry): boolean => name !== undefined)
  if (named.length === 0) return new Map()
  const from = entries.reduce((least: number, { id = -1 }: SourceEntry): number => Math.max(least, id + 1), 0)
  const wanted = named.map(({ name = '', id, place }: SourceEntry) => ({ name, number: id, ...place() }))
  const numbers = context.numbers(STRING_SPACE, wanted, { from })
  const holders = new Map(
    Array.from(context.numbered(STRING_SPACE), ([name, number]: [string, number]): [number, string] => [number, name]),
  )
  const current = new Set(named.map(({ name }: SourceEntry): string | undefined => name))
  named.forEach(({ name, id, place }: SourceEntry, index: number): void => {
    if (id === undefined || id === numbers[index]) return
    const cause = holders.has(id) ? `gave ${id} to "${holders.get(id)}"` : `has it as ${numbers[index]}`
    findings.error(
      'tlk/id-taken',
      `"${name}" cannot have the id ${id}: modbuild.lock.yaml ${cause}`,
      place(),
      'Leave the id out.',
    )
  })
  for (const { name, id = -1, place } of entries) {
    if (name !== undefined || !holders.has(id) || current.has(holders.get(id))) continue
    findings.warn(
      'tlk/id-taken',
      `The id ${id} was given to "${holders.get(id)}" in modbuild.lock.yaml, and saved games may hold it`,
      place(),
    )
  }
  return new Map(named.map((entry: SourceEntry, index: number): [SourceEntry, number] => [entry, numbers[index]]))
}
