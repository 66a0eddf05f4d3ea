import { isAbsolute, join, resolve, win32 } from 'node:path'
import type { Disk } from '@modbuild/contract'
import { decodeText, getEncoding } from '@modbuild/io'
import { findPath } from './find-path.ts'

/**
 * Reads the `[Alias]` section of a user folder's `nwn.ini`. It maps the lower-case name of each folder that has been
 * moved, such as `hak`, to its path. That path may be one of another machine.
 */
export function movedFolders(userDir: string, disk: Disk): Map<string, string> {
  const path = findPath(userDir, 'nwn.ini', disk)
  const bytes = path !== undefined && disk.stat(path)?.isFolder === false ? disk.read({ path }) : Buffer.alloc(0)
  const text = decodeText(bytes, { fallback: getEncoding('windows-1252'), keepStrayBytes: true })
  const section = text.split(/^[ \t]*\[/m).find((part) => /^alias\]/i.test(part)) ?? ''
  const aliases = new Map(
    Array.from(section.matchAll(/^[ \t]*(\w+)[ \t]*=[ \t]*(.*\S)/gm), ([, name, value]): [string, string] => [
      name.toLowerCase(),
      value.replaceAll('\\', '/').replace(/(?<=.)\/+$/, ''),
    ]),
  )
  // HD0 is the user folder as the game saw it. The folder of a server in a container has another path out here.
  const home = aliases.get('hd0')
  const isHomeAbsent = home !== undefined && win32.isAbsolute(home) && !(isAbsolute(home) && disk.stat(home))
  const moved = new Map<string, string>()
  for (const [name, value] of aliases) {
    const isInHome = isHomeAbsent && `${value}/`.toLowerCase().startsWith(`${home.toLowerCase()}/`)
    const local = isInHome ? `.${value.slice(home.length)}` : value
    const folder = win32.isAbsolute(local) && !isAbsolute(local) ? local : resolve(userDir, local)
    if (folder.toLowerCase() !== join(userDir, name).toLowerCase()) moved.set(name, folder)
  }
  moved.delete('hd0')
  return moved
}

/** Finds where the game looks for a folder of the user's, such as `hak`, if that folder exists. */
export function findUserFolder(userDir: string | undefined, name: string, disk: Disk): string | undefined {
  if (userDir === undefined) return undefined
  const moved = movedFolders(userDir, disk).get(name)
  if (moved === undefined) return findPath(userDir, name, disk)
  return isAbsolute(moved) && disk.stat(moved)?.isFolder ? moved : undefined
}
