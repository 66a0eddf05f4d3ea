import { chooseSource, type Diagnostic, DiagnosticList, type TaskContext, unlessFaulty } from '@modbuild/contract'
import { kindOfName, type NamedNumbers, NameLookup, STRING_SPACE, stringBase } from '@modbuild/games'
import { readTlk, writeTlk } from './binary.ts'
import type { PatchedParts } from './changes/build.ts'
import type { SourceOptions } from './documents/document.ts'
import { parseTextFileName, patchedResource, type TextFileName } from './names.ts'
import { readTlkSource, type SourceEntry, type TlkSource, toTlk } from './read-source.ts'
import { readSoundSet, writeSoundSet } from './sounds/sound-set.ts'
import { readSoundSource } from './sounds/source.ts'

/** Builds a talk table or a sound set, and gives the named strings of the former. */
export async function buildTextFile(context: TaskContext, resource: string): Promise<NamedNumbers | undefined> {
  // A form that nasher passes over must not displace one that it packs.
  const givesWay = (path: string): boolean =>
    context.setting('plainFormsWin') === true && !/\.(tlk|ssf|tlk\.json)$/i.test(path)
  const patches = context.sources(resource).filter(patchedResource)
  const wholes = context.sources(resource).filter((each: string): boolean => !patches.includes(each))
  const path = chooseSource(context, resource, wholes, givesWay) as string
  const findings = new DiagnosticList((finding: Diagnostic): void => context.report(finding))
  const settings: SourceOptions['settings'] = {
    game: context.setting('game'),
    encoding: context.setting('encoding'),
    lenient: context.setting('lenient'),
  }
  if (patches.length > 0) return buildPatched({ context, resource, own: path, patches, findings, settings })
  const { kind, form } = parseTextFileName(path) as TextFileName
  const { bytes } = context.read(path)
  if (form === 'binary') {
    // A binary file is packed as it is, whatever is wrong with it.
    context.emitFile(resource, path)
    const warn = (fault: Diagnostic): void => {
      if (fault.code !== 'tlk/version') context.report({ ...fault, severity: 'warning' })
    }
    unlessFaulty(() => (kind === 'tlk' ? readTlk(bytes) : readSoundSet(bytes)), warn)
    return undefined
  }
  const options: SourceOptions = { form, resource, settings, findings, file: path }
  if (kind === 'tlk') return buildTalkTable(context, await readTlkSource(bytes, options), options)
  const lookup = new NameLookup(context)
  const sounds = await readSoundSource(bytes, options, lookup.resolve)
  if (!findings.hasErrors && lookup.isComplete) context.emit(resource, writeSoundSet(sounds))
  return undefined
}

function buildTalkTable(context: TaskContext, source: TlkSource, options: SourceOptions): NamedNumbers {
  const { resource, findings, settings } = options
  const ids = numberNames(context, source, findings)
  const idOf = (entry: SourceEntry): number => entry.id ?? (ids.get(entry.name as string) as number)
  const tlk = toTlk(source, idOf, options)
  if (!findings.hasErrors) {
    context.emit(resource, writeTlk(tlk))
    if (source.entries.some(({ feminine }: SourceEntry): boolean => feminine !== undefined)) {
      const entries = source.entries.map((entry): SourceEntry => ({ ...entry, text: entry.feminine ?? entry.text }))
      context.emit(resource.replace(/\.tlk$/, 'f.tlk'), writeTlk(toTlk({ ...source, entries }, idOf, options)))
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
  return { space: STRING_SPACE, names }
}

/** New names come after the highest id. A gap may be a deleted string that saved games still refer to. */
function numberNames(context: TaskContext, { entries }: TlkSource, findings: DiagnosticList): Map<string, number> {
  const named = entries.filter(({ name }: SourceEntry): boolean => name !== undefined)
  if (named.length === 0) return new Map()
  const from = entries.reduce((least: number, { id = -1 }: SourceEntry): number => Math.max(least, id + 1), 0)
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

async function buildPatched(parts: PatchedParts): Promise<NamedNumbers | undefined> {
  const { context, resource, patches, findings, settings } = parts
  const { patchedSoundSet, patchedTalkTable } = await import('./changes/build.ts')
  if (resource.endsWith('.tlk')) {
    const source = await patchedTalkTable(parts)
    return source && buildTalkTable(context, source, { form: 'yaml', resource, settings, findings, file: patches[0] })
  }
  const lookup = new NameLookup(context)
  const sounds = await patchedSoundSet(parts, lookup.resolve)
  if (sounds && !findings.hasErrors && lookup.isComplete) context.emit(resource, writeSoundSet(sounds))
  return undefined
}
