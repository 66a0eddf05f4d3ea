import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { hashOf, type SourceFile } from '@modbuild/contract'
import { gameProfile } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import type { CreateWorldOptions } from './create-world.ts'
import type { Files } from './files.ts'

export function folderFiles({ folders = [], sources = {}, game }: CreateWorldOptions): Files {
  const { gffExtensions, defaultEncoding } = gameProfile(game)
  const fileOf = (path: string, bytes: Buffer): SourceFile => ({ path, bytes, hash: hashOf(bytes) })
  const read = new Map<string, SourceFile>()
  for (const [name, text] of Object.entries(sources)) {
    read.set(`${name.toLowerCase()}.nss`, fileOf(`${name}.nss`, getEncoding(defaultEncoding).encode(text)))
  }
  const paths = new Map<string, string>()
  for (const folder of folders) {
    for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
      const fileName = basename(path).toLowerCase()
      const [, resource, extension] = /^(.*\.(\w+))\.(?:json|xml|nwnt)$/.exec(fileName) ?? []
      const name = gffExtensions.has(extension) ? resource : fileName
      if (!paths.has(name)) paths.set(name, join(folder, path))
    }
  }
  const source = (name: string): SourceFile | undefined => {
    const path = paths.get(name)
    if (path !== undefined && !read.has(name)) read.set(name, fileOf(path, readFileSync(path)))
    return read.get(name)
  }
  return { source, resources: (names: readonly string[]): (SourceFile | undefined)[] => names.map(source) }
}
