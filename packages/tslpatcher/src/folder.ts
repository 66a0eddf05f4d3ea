// A `tslpatchdata` folder, with the ways of installing that it offers.
import { type DiagnosticList, type Place, unlessFaulty } from '@modbuild/contract'
import { type FormatOptions, modEncodings } from '@modbuild/games'
import { checkIniSize, entryOf, readIni, type Sections } from './ini.ts'
import { INSTRUCTIONS_FILE, type Instructions } from './instructions/model.ts'
import { readInstructions } from './instructions/read.ts'
import { SectionReader } from './instructions/sections.ts'

export const VARIANTS_FILE = 'namespaces.ini'

export interface DataFile {
  /** The path as messages show it. */
  readonly path: string
  readonly size: number
  read(): Buffer
}

/** Finds a file by its path in the folder, which has `/` and any letter case. */
export type DataFolder = (path: string) => DataFile | undefined

/** One of the choices that an installer offers the player. Most mods have only one, which has no name. */
export interface Variant {
  readonly name?: string
  /** The path of its INI file, as messages show it. */
  readonly file: string
  /** The paths in its instructions count from here. */
  readonly folder: DataFolder
  /** The name of the text that the installer shows first. */
  readonly info: string
  readonly instructions: Instructions
}

function sectionsOf(file: DataFile, options: FormatOptions, findings: DiagnosticList): Sections {
  checkIniSize(file.size, file.path)
  return readIni(file.read(), file.path, modEncodings(options).fallback, findings)
}

/** Gives the result of `work`, or reports its fault. One that has no place of its own gets this file or place. */
export function attempt<Result>(
  where: string | Place | undefined,
  findings: DiagnosticList,
  work: () => Result,
): Result | undefined {
  const place = typeof where === 'string' ? { file: where } : where
  return unlessFaulty(work, (fault) => findings.add(fault.file === undefined ? { ...fault, ...place } : fault))
}

export function readInstructionsFile(
  file: DataFile,
  options: FormatOptions,
  findings: DiagnosticList,
): Instructions | undefined {
  return attempt(file.path, findings, () => readInstructions(sectionsOf(file, options, findings), file.path, findings))
}

/**
 * Reads the INI file `only`, or else the variants that `namespaces.ini` lists, or else `changes.ini`. Those that cannot be
 * read are left out.
 */
export function readVariants(
  root: DataFolder,
  options: FormatOptions,
  findings: DiagnosticList,
  only?: string,
): Variant[] {
  const variant = (base: string, ini: string, info: string, name?: string, place?: Place): Variant | [] => {
    const within = (path: string): string => (base === '' ? path : `${base}/${path}`)
    const file = root(within(ini))
    if (!file) findings.error('installer/missing-file', `${within(ini)} is not in the installer's folder`, place)
    const instructions = file && readInstructionsFile(file, options, findings)
    return instructions ? { name, file: file.path, folder: (path) => root(within(path)), info, instructions } : []
  }
  const list = only === undefined ? root(VARIANTS_FILE) : undefined
  if (!list) return [variant('', only ?? INSTRUCTIONS_FILE, 'info.rtf')].flat()
  const read = (): Variant[] => {
    const reader = new SectionReader(sectionsOf(list, options, findings), findings)
    const entries = reader.find('Namespaces')?.entries ?? []
    if (entries.length === 0) {
      findings.error('installer/missing-section', 'The file lists nothing under [Namespaces]', { file: list.path })
    }
    const names = new Set<string>()
    return entries.flatMap((entry) => {
      const section = reader.follow(entry)
      if (!section || names.has(section.name)) return []
      names.add(section.name)
      const path = (key: string, usual: string): string | undefined => {
        const given = entryOf(section, key)
        return reader.path([given?.value || usual], given?.place)
      }
      const [base, ini, info] = [path('DataPath', ''), path('IniName', INSTRUCTIONS_FILE), path('InfoName', 'info.rtf')]
      if (base === undefined || ini === undefined || info === undefined) return []
      // A variant's files lie beside its INI file.
      const [, folder = '', name] = /^(?:(.*)\/)?(.*)$/.exec(base === '' ? ini : `${base}/${ini}`) as string[]
      return variant(folder, name, info.replace(/.*\//, ''), section.name, section.place)
    })
  }
  return attempt(list.path, findings, read) ?? []
}
