import { type DiagnosticList, nearest, quoted, suggesting } from '@modbuild/contract'
import { type Entry, entryOf, type Section, type Sections } from '../ini.ts'
import {
  APPEND_FILE,
  type FileOperation,
  type Instructions,
  OVERRIDE,
  type Patch,
  SOUNDS,
  type StringOperation,
  soundIndex,
} from './model.ts'
import { readFieldSteps, readTableSteps } from './read-steps.ts'
import { SectionReader } from './sections.ts'

const LISTS = ['TLKList', 'InstallList', '2DAList', 'GFFList', 'HACKList', 'CompileList', 'SSFList']
const OPTION = /^!(default)?(destination|sourcefolder)$|^!(sourcefilef?|saveas|filename|overridetype)$|^!?replacefile$/i

/** What a list says of all its files. */
interface Defaults {
  readonly destination: string
  readonly folder: string
}

/** Reads what a changes.ini asks for. An operation that is at fault is reported and left out. */
export function readInstructions(sections: Sections, file: string, findings: DiagnosticList): Instructions {
  const reader = new SectionReader(sections, findings)
  if (!LISTS.some((name) => sections.has(name.toLowerCase()))) {
    const hint = `It needs one of [${LISTS.join('], [')}].`
    findings.error('installer/missing-section', 'The file has no list of things to install', { file }, hint)
  }
  const instructions = {
    settings: reader.find('Settings')?.entries ?? [],
    strings: readStrings(reader),
    copies: readCopies(reader),
    tables: readPatches('2DAList', reader, readTableSteps),
    structures: readPatches('GFFList', reader, readFieldSteps),
    hacks: readPatches('HACKList', reader, ({ entries }) => entries),
    scripts: readFiles(reader.find('CompileList'), reader).map(
      (script): FileOperation => ({ ...script, name: script.name.replace(/\.nss$/i, '.ncs') }),
    ),
    soundSets: readPatches('SSFList', reader, readSounds),
  }
  reader.reportUnused()
  return instructions
}

/** Gives the section without the keys that say where its file comes from and goes to. */
function withoutOptions(section: Section, reader: SectionReader): Section {
  const rest = section.entries.filter(({ key }) => !OPTION.test(key))
  for (const entry of rest) if (entry.key.startsWith('!')) reader.unknown(entry, section)
  return { ...section, entries: rest.filter(({ key }) => !key.startsWith('!')) }
}

function option(section: Section | undefined, ...keys: readonly string[]): string | undefined {
  return keys.map((key) => entryOf(section, key)?.value).find(Boolean)
}

function defaultsOf(list: Section | undefined, { destination = OVERRIDE, folder = '' }: Partial<Defaults>): Defaults {
  return {
    destination: option(list, '!DefaultDestination', '!Destination') ?? destination,
    folder: option(list, '!DefaultSourceFolder', '!SourceFolder') ?? folder,
  }
}

function readFile(
  { key, value, place }: Entry,
  own: Section | undefined,
  defaults: Defaults,
  reader: SectionReader,
): FileOperation | undefined {
  const folder = option(own, '!SourceFolder') ?? defaults.folder
  const source = reader.path([folder, option(own, '!SourceFile') ?? value], place)
  const name = reader.path([option(own, '!Filename', '!SaveAs') ?? value], place)
  const destination = reader.path([option(own, '!Destination') ?? defaults.destination], place)
  if (source === undefined || name === undefined || destination === undefined) return undefined
  if (name === '' || name.includes('/')) {
    reader.findings.error('installer/bad-path', `${quoted(name)} is not the name of a file`, place)
    return undefined
  }
  const replace = option(own, '!ReplaceFile', 'ReplaceFile')
  const replaces = replace === undefined ? /^replace/i.test(key) : /^(1|true)$/i.test(replace)
  return { source, name, destination, replaces, overrideType: option(own, '!OverrideType')?.toLowerCase(), place }
}

function readFiles(list: Section | undefined, reader: SectionReader, outer: Partial<Defaults> = {}): FileOperation[] {
  if (!list) return []
  const defaults = defaultsOf(list, outer)
  return withoutOptions(list, reader).entries.flatMap((entry) => {
    return readFile(entry, reader.find(entry.value), defaults, reader) ?? []
  })
}

function readCopies(reader: SectionReader): FileOperation[] {
  const list = reader.find('InstallList')
  if (!list) return []
  const { folder } = defaultsOf(list, {})
  return withoutOptions(list, reader).entries.flatMap((entry) => {
    const files = reader.follow(entry, entry.key)
    if (reader.path([entry.value], entry.place) === undefined) return []
    return readFiles(files, reader, { folder, destination: entry.value || OVERRIDE })
  })
}

function readPatches<Step>(
  name: string,
  reader: SectionReader,
  readSteps: (section: Section, reader: SectionReader) => readonly Step[],
): Patch<Step>[] {
  const list = reader.find(name)
  if (!list) return []
  const defaults = defaultsOf(list, {})
  return withoutOptions(list, reader).entries.flatMap((entry) => {
    const own = reader.follow(entry)
    if (!own) return []
    const [file, steps] = [readFile(entry, own, defaults, reader), readSteps(withoutOptions(own, reader), reader)]
    return file ? { ...file, steps } : []
  })
}

function readSounds({ entries }: Section, { findings }: SectionReader): Entry[] {
  return entries.filter(({ key, place }) => {
    if (soundIndex(key) >= 0) return true
    const details = { ...place, ...suggesting(key, nearest(key, SOUNDS)) }
    findings.error('installer/unknown-key', `A sound set has no place ${quoted(key)}`, details)
    return false
  })
}

function readStrings(reader: SectionReader): StringOperation[] {
  const list = reader.find('TLKList')
  if (!list) return []
  const { folder } = defaultsOf(list, {})
  const taken = (isAppended: boolean, key: string, entry: Entry, parts: readonly string[]): StringOperation | [] => {
    const { value, place } = entry
    const [number, index] = [key, value].map((text) => reader.number(text.replace(/^strref/i, ''), place))
    const source = reader.path(parts, place)
    if (number === undefined || index === undefined || source === undefined) return []
    return {
      source,
      index,
      place,
      ...(isAppended ? { kind: 'append', token: number } : { kind: 'replace', id: number }),
    }
  }
  const usual = [folder, option(list, '!SourceFile') ?? APPEND_FILE]
  return withoutOptions(list, reader).entries.flatMap((entry): StringOperation | StringOperation[] => {
    const { key, value, place } = entry
    if (/^strref/i.test(key)) return taken(true, key, entry, usual)
    const [, id, part] = /^(\d{1,9})[/\\](text|sound)$/i.exec(key) ?? []
    if (id) return { kind: part.toLowerCase() as 'text' | 'sound', id: Number(id), value, place }
    if (!/^(replace|append)/i.test(key)) {
      reader.unknown(entry, list)
      return []
    }
    const own = reader.follow(entry)
    const parts = [option(own, '!SourceFolder') ?? folder, value]
    const lines = own ? withoutOptions(own, reader).entries : []
    return lines.flatMap((line) => taken(/^append/i.test(key), line.key, line, parts))
  })
}
