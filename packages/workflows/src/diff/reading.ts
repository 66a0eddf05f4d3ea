import { dirname } from 'node:path'
import { plainWording } from '@modbuild/changes'
import { findConfig, type LoadedConfig, loadConfig } from '@modbuild/config'
import {
  type ComparedFile,
  type Comparer,
  type Diagnostic,
  type Format,
  type FormatContext,
  fileNameOf,
  InputError,
  isConfigError,
  isInputError,
  type Plugin,
  type Tree,
  type Wording,
} from '@modbuild/contract'
import { refuseLfsPointer } from '@modbuild/files'
import { allPlugins, configOptions, formatsOf, type Setup } from '@modbuild/workspace'
import { lookupOf, nearbyFilesOf } from '../convert/convert.ts'
import type { Version } from './versions.ts'

/** Both files and their trees must fit in memory together. The largest real ones have about a third of this. */
export const SIZE_LIMIT = 100 * 1024 * 1024

/** How files are read here: with the game, the code page and the plugins of the project, if there is one. */
export interface Reading {
  readonly setup: Setup
  readonly own: readonly Plugin[]
  readonly plugins: readonly Plugin[]
  readonly formats: readonly Format[]
  readonly settings: Pick<FormatContext, 'game' | 'encoding' | 'lenient'>
  readonly diagnostics: Diagnostic[]
}

/** What reads a pair of files, and tells of their changes. */
export interface Reader {
  readonly comparer?: Comparer
  readonly wording: Wording
  read(files: readonly ComparedFile[], context: FormatContext): Tree[] | Promise<Tree[]>
}

/** `diff` needs no project, so it must work beside a broken one. */
export async function openReading(setup: Setup, encoding: string | undefined, folder = setup.root): Promise<Reading> {
  const diagnostics: Diagnostic[] = []
  const file = findConfig(folder)
  let config: LoadedConfig | undefined
  try {
    if (file !== undefined) config = await loadConfig(configOptions({ ...setup, root: dirname(file) }))
  } catch (error) {
    if (!isConfigError(error) && !isInputError(error)) throw error
    const message = `The project's config is not used, because it has an error: ${error.message}`
    diagnostics.push({ severity: 'info', code: 'config/not-used', message })
  }
  const own = config?.plugins ?? []
  const given = (config?.project.settings ?? {}) as Reading['settings']
  const settings = { game: setup.game ?? given.game, encoding: encoding ?? given.encoding, lenient: given.lenient }
  return { setup, own, plugins: [...own, ...allPlugins()], formats: formatsOf(own), settings, diagnostics }
}

/** `beside` is the absolute path of a file whose neighbours may help to read it. */
export function contextOf({ setup, settings }: Reading, beside: string, warn: FormatContext['warn']): FormatContext {
  return { ...settings, nearby: nearbyFilesOf(setup, beside), lookup: lookupOf(setup, beside), warn }
}

export async function readerFor({ formats }: Reading, ...paths: [string, string]): Promise<Reader | undefined> {
  const [base, edited] = paths.map(fileNameOf)
  // One name may say no format, as `goblin.old` does. But it must not say another.
  const owners: Format[][] = []
  for (const name of [base, edited]) {
    const comparers = await Promise.all(formats.map((format: Format) => format.comparer?.(name, name)))
    owners.push(formats.filter((_: Format, index: number) => comparers[index]))
  }
  for (const format of formats.filter((each) => owners.every((list) => list.length === 0 || list.includes(each)))) {
    const comparer = await format.comparer?.(base, edited)
    if (!comparer && base !== edited) continue
    const own = (await format.wording?.(edited)) ?? (await format.wording?.(base))
    const wording = own ?? (comparer && plainWording(edited, comparer))
    const reader = wording?.read ? wording : comparer
    if (wording && reader) return { comparer, wording, read: (files, context) => reader.read?.(files, context) ?? [] }
  }
  return undefined
}

export function compared({ path, size, read }: Version): ComparedFile {
  if (size > SIZE_LIMIT) {
    throw new InputError('diff/too-large', 'The file has over 100 MB, which is too much to compare', { file: path })
  }
  const bytes = read()
  refuseLfsPointer(path, bytes.length, (): Buffer => bytes)
  return { path, bytes }
}
