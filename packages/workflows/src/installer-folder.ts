// A KotOR installer's folder on the disk.
import { basename, dirname, resolve } from 'node:path'
import { findPath, plainDisk } from '@modbuild/archives'
import { type Diagnostic, memoize, SourceText } from '@modbuild/contract'
import { projectPath, readLocation, statOf } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import { type DataFolder, INSTRUCTIONS_FILE, VARIANTS_FILE } from '@modbuild/tslpatcher'

export interface InstallerPlace {
  readonly folder: string
  /** The INI file in it that was named, if one was. */
  readonly ini?: string
}

/** `path` may be an INI file, the folder that holds it, or the folder that holds `tslpatchdata`. */
export function findInstaller(path: string): InstallerPlace | undefined {
  if (kindOf(path) === 'file') {
    const ini = basename(path)
    if (!/\.ini$/i.test(ini)) return undefined
    return { folder: dirname(path), ini: ini.toLowerCase() === VARIANTS_FILE ? undefined : ini }
  }
  const inner = findPath(path, 'tslpatchdata', plainDisk)
  if (inner !== undefined) return { folder: inner }
  const isOne = (name: string): boolean => [INSTRUCTIONS_FILE, VARIANTS_FILE].includes(name.toLowerCase())
  return plainDisk.list(path).some(isOne) || /^tslpatchdata$/i.test(basename(path)) ? { folder: path } : undefined
}

/** Messages count the paths of its files from `root`. */
export function openInstaller(folder: string, root: string): DataFolder {
  const list = memoize(plainDisk.list)
  return (name: string): ReturnType<DataFolder> => {
    const found = findPath(folder, name, { ...plainDisk, list })
    const stats = found === undefined ? undefined : statOf(found)
    if (found === undefined || !stats?.isFile()) return undefined
    const path = projectPath(root, found)
    return { path, size: Number(stats.size), read: (): Buffer => readLocation({ path: found }, path) }
  }
}

/** Adds to each finding the line that it points at. */
export function withFrames(root: string, findings: readonly Diagnostic[]): Diagnostic[] {
  const textOf = memoize((file: string): SourceText => SourceText.of(readLocation({ path: resolve(root, file) }, file)))
  return findings.map((finding): Diagnostic => {
    const { file, line, column } = finding
    return file === undefined || line === undefined ? finding : { ...finding, frame: textOf(file).frame(line, column) }
  })
}
