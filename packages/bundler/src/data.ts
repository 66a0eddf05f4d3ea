import { basename } from 'node:path'
import { readLocation } from '@modbuild/files'
import type { FormatOptions } from '@modbuild/games'
import { parseGffName } from '@modbuild/gff'
import { gffData, readGff } from '@modbuild/gff/library'
import { type LeStringsOptions, readStrings } from '@modbuild/le-strings/library'
import { parseTextFileName } from '@modbuild/tlk'
import { readTlk, tlkData } from '@modbuild/tlk/library'
import { parseTableName } from '@modbuild/twoda'
import { readTable, tableData } from '@modbuild/twoda/library'
import type { Kind } from './importable.ts'
import type { Mod } from './mod.ts'

interface Reader {
  /** The resource that a source stands for. */
  resource(fileName: string): string | undefined
  read(bytes: Uint8Array, fileName: string, options: FormatOptions): Promise<object>
}

const READERS: Readonly<Record<Kind, Reader>> = {
  twoda: {
    resource: (name) => parseTableName(name)?.resource,
    read: async (bytes, name, options) => tableData(await readTable(bytes, name, options)),
  },
  tlk: {
    resource: (name) => parseTextFileName(name)?.resource,
    read: async (bytes, name, options) => tlkData(await readTlk(bytes, name, options)),
  },
  gff: {
    resource: (name) => parseGffName(name)?.resource,
    read: async (bytes, name, options) => gffData(readGff(bytes, name, options), options),
  },
  // A built table has lost its keys to hashing, so the source says more.
  'le-strings': {
    resource: () => undefined,
    read: (bytes, name, options) => readStrings(bytes, name, options as LeStringsOptions),
  },
}

/**
 * The module that stands for a file. A source of the mod gives what was built from it, with patches applied and
 * names turned into numbers; any other file is read by itself, and only then is `warn` called.
 */
export async function dataModule(mod: Mod, path: string, kind: Kind, warn: FormatOptions['warn']): Promise<string> {
  const { resource, read } = READERS[kind]
  const name = resource(basename(path))
  const built = name === undefined ? undefined : await mod.builtFrom(path, name)
  const data = await (built && name
    ? read(built.bytes, name, built.settings)
    : read(readLocation({ path }, path), path, { ...mod.settings, warn }))
  // Quicker to parse than a literal, and a key such as `__proto__` stays a key.
  return `export default JSON.parse(${JSON.stringify(JSON.stringify(data))})\n`
}
