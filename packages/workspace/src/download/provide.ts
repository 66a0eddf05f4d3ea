import { mkdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { diskSource, isZip, plainDisk } from '@modbuild/archives'
import { InputError, isInputError } from '@modbuild/contract'
import {
  explainSystemError,
  hashFile,
  lockFolder,
  movePath,
  removePath,
  replaceFile,
  type Stamp,
  sameStamp,
  stampOf,
  statOf,
} from '@modbuild/files'
import { extractZip } from './extract-zip.ts'
import { type Download, type FetchOptions, fetchFile, shownUrl } from './fetch-file.ts'

/** Lists each file of a download, as it came out of the verified original. A file that is no zip has an empty name. */
type Inventory = [name: string, hash: string, stamp: Stamp][]

const INVENTORY = 'inventory-1.json'
/** A zip with only such a folder has it as part of the game's layout, and not as a wrapping. */
const GAME_FOLDER = /^(data|lang|packfiles)$/i
/** gzip, 7-Zip, RAR, xz and bzip2. */
const OTHER_PACKING = /^(1f8b|377abcaf|52617221|fd377a58|425a68)/

/**
 * Makes sure that `path`, which comes from `downloadPath`, holds a download's content, whole and unchanged. It appears
 * there by one rename, so no run ever sees half of it, and of several runs at once only one downloads.
 */
export async function provideDownload(download: Download, path: string, options: FetchOptions = {}): Promise<void> {
  if (isIntact(path)) return
  const folder = dirname(path)
  const work = join(folder, 'partial')
  let unlock: (() => void) | undefined
  try {
    unlock = await lockFolder(folder, (): void => options.onProgress?.(0, 0))
    if (isIntact(path)) return
    removePath(work, { recursive: true })
    mkdirSync(work)
    const file = join(work, 'download')
    await fetchFile(download, file, options)
    const { content, names } = await unpack(file, join(work, 'unpacked'))
    const inventory = names.map((name) => [name, hashFile(join(content, name)), stampOf(statOf(join(content, name)))])
    if (statOf(path)) movePath(path, join(work, 'damaged'))
    replaceFile(join(folder, INVENTORY), Buffer.from(JSON.stringify(inventory)))
    movePath(content, path)
  } catch (error) {
    if (!isInputError(error) || !error.code.startsWith('archive/')) throw explainSystemError(error, 'write', folder)
    throw new InputError(error.code, `${shownUrl(download.url)} cannot be used. ${error.message}`, { hint: error.hint })
  } finally {
    if (unlock) removePath(work, { recursive: true })
    unlock?.()
  }
}

async function unpack(file: string, folder: string): Promise<{ content: string; names: string[] }> {
  const source = diskSource(file, plainDisk)
  if (OTHER_PACKING.test(source.read(0, 4).toString('hex'))) {
    throw new InputError('archive/unsupported', "It is compressed, and is neither a zip nor one of the games' archives")
  }
  if (!isZip(source)) return { content: file, names: [''] }
  const names = await extractZip(file, folder)
  const top = names[0]?.split('/')[0]
  const isWrapped = top !== undefined && !GAME_FOLDER.test(top) && names.every((name) => name.startsWith(`${top}/`))
  if (!isWrapped) return { content: folder, names }
  return { content: join(folder, top), names: names.map((name) => name.slice(top.length + 1)) }
}

/** A file is hashed again only if its stamp has changed, as after CI has restored the folder. */
function isIntact(path: string): boolean {
  const record = join(dirname(path), INVENTORY)
  let isRestamped = false
  let inventory: Inventory
  try {
    inventory = JSON.parse(readFileSync(record, 'utf8'))
    for (const entry of inventory) {
      const [name, hash, recorded] = entry
      const stamp = stampOf(statOf(join(path, name)))
      if (sameStamp(stamp, recorded)) continue
      if (hashFile(join(path, name)) !== hash) return false
      entry[2] = stamp
      isRestamped = true
    }
  } catch {
    // Whatever is missing or unreadable, the cure is a new download.
    return false
  }
  try {
    if (isRestamped) replaceFile(record, Buffer.from(JSON.stringify(inventory)))
  } catch {
    // A read-only folder is only checked more slowly.
  }
  return statOf(path) !== undefined
}
