import type { GameId } from '@modbuild/games'
import { loadSqlite } from '@modbuild/io'
import type { World, WorldOptions } from './world.ts'

export interface CreateWorldOptions extends WorldOptions {
  /** These are searched with their subfolders, in order: the mod's sources, then a folder with `nwscript.nss`. */
  readonly folders?: readonly string[]
  /** Each key is a script's name without `.nss`. These scripts come before the folders. */
  readonly sources?: Readonly<Record<string, string>>
  readonly game?: GameId
  readonly dialect?: 'official' | 'nwnsc'
}

/** Creates a headless world for a test runner such as vitest. It reads plain files, and builds nothing. */
export async function createWorld(options: CreateWorldOptions = {}): Promise<World> {
  const { folderFiles } = await import('./files.ts')
  const { Scripts } = await import('./scripts.ts')
  const { World } = await import('./world.ts')
  await loadSqlite()
  const { game, dialect } = options
  const files = folderFiles(options)
  await files.openBlueprints()
  return new World(new Scripts(files, { game, scripts: { dialect } }), options)
}

/** Loads the virtual machine and the analyzer, for a host of your own. */
export function loadVirtualMachine(): Promise<typeof import('@modbuild/nwscript/vm')> {
  return import('@modbuild/nwscript/vm')
}
