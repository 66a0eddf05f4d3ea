import { hash } from 'node:crypto'
import { InputError } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { decodeText } from '@modbuild/io'
import type { Contents } from './contents.ts'
import type { Digest } from './digest.ts'

export const MANIFEST_FILE = 'manifest.json'
export const SUMS_FILE = 'SHA256SUMS'

const FORMAT = 'modbuild-release'
/** Keys may be added without changing it. */
const FORMAT_VERSION = 1

export interface ReleasedFile extends Digest {
  readonly name: string
}

/** It holds nothing of the machine, the clock or the repository, so that anyone can make the same one. */
export interface Manifest {
  readonly name: string
  readonly version: string
  readonly game: string
  /** The date comes from `SOURCE_DATE_EPOCH`, and is in ISO form. */
  readonly date?: string
  /** The versions of modbuild and of the config's plugins. */
  readonly tools: Readonly<Record<string, string>>
  /** The archives and the zip. */
  readonly files: readonly ReleasedFile[]
  /** The hash of the NWSync manifest. */
  readonly nwsync?: string
  readonly gameData: { readonly downloads: readonly string[]; readonly nwscript?: string }
  readonly inputs: readonly { readonly path: string; readonly sha256: string }[]
  readonly outputs: readonly (Contents & { readonly target: string })[]
}

export function formatManifest(manifest: Manifest): Buffer {
  return Buffer.from(`${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, ...manifest }, null, 1)}\n`)
}

/** Writes the sums as `sha256sum --check` reads them. */
export function formatSums(files: readonly ReleasedFile[], manifest: Buffer): Buffer {
  const all = [...files, { name: MANIFEST_FILE, sha256: hash('sha256', manifest) }]
  return Buffer.from(all.map(({ name, sha256 }) => `${sha256}  ${name}\n`).join(''))
}

/** Gives nothing for a file that does not claim to be a manifest of ours. */
export function readManifest(path: string): Manifest | undefined {
  const text = decodeText(readLocation({ path }, path), { keepStrayBytes: true })
  if (!text.includes(`"${FORMAT}"`)) return undefined
  const fault = (cause: string, hint?: string): Error =>
    new InputError('release/bad-manifest', `The release manifest cannot be read: ${cause}.`, { file: path, hint })
  let value: Manifest & { format: unknown; formatVersion: unknown }
  try {
    value = JSON.parse(text)
  } catch (error) {
    throw fault((error as Error).message)
  }
  if (value?.format !== FORMAT) return undefined
  if (value.formatVersion !== FORMAT_VERSION) {
    throw fault(`its formatVersion is ${JSON.stringify(value.formatVersion)}, not 1`, 'A newer modbuild may read it.')
  }
  const checks = {
    name: isText(value.name),
    files: isListOf(value.files, (file) => isText(file?.sha256) && isText(file.name) && isPlainName(file.name)),
    outputs: isListOf(
      value.outputs,
      (output) =>
        isText(output?.place) &&
        isMapOf(output.resources, isText) &&
        isMapOf(output.tables, (rows) => isListOf(rows, isText)),
    ),
  }
  const damaged = Object.entries(checks).find(([, isSound]) => !isSound)
  if (damaged) throw fault(`its "${damaged[0]}" is missing or damaged`)
  return value
}

export function isPlainName(name: string): boolean {
  return !/[/\\\p{Cc}]|^\.*$/u.test(name)
}

function isText(value: unknown): boolean {
  return typeof value === 'string'
}

function isListOf<Item>(list: readonly Item[], isSound: (item: Item) => boolean): boolean {
  return Array.isArray(list) && list.every(isSound)
}

function isMapOf<Item>(map: Readonly<Record<string, Item>>, isSound: (item: Item) => boolean): boolean {
  return typeof map === 'object' && map !== null && Object.values(map).every(isSound)
}
