import { dirname, join, resolve } from 'node:path'
import { findConfig, type LoadedConfig, loadConfig } from '@modbuild/config'
import { isConfigError, isInputError, LOCK_FILE } from '@modbuild/contract'
import { discover } from '@modbuild/core'
import { BACKUP_FOLDER, FileGuard, type GuardOptions, newBackupFolder, RecordingDisk, statOf } from '@modbuild/files'
import type { Invocation } from './invocation.ts'
import { ownModules } from './plugins.ts'

/** The absolute paths of a project's sources, includes, config and lock file. */
export function filesOf({ project, files }: LoadedConfig): string[] {
  const disk = new RecordingDisk()
  const found = project.targets.map((target) => discover(project, target, undefined, disk).files)
  const paths = [LOCK_FILE, ...files, ...found.flatMap(({ sources, includes }) => [...sources, ...includes])]
  return paths.map((path) => resolve(project.root, path))
}

/**
 * The guard for files that the user has named as outputs. Inside a project it knows the sources, and keeps its backups
 * with the project's. All paths are absolute.
 */
export async function guardOutputs(
  { cwd }: Invocation,
  outputs: readonly string[],
  inputs: readonly string[] = [],
): Promise<FileGuard> {
  const config = findConfig(cwd)
  let sources = config === undefined ? [] : [config]
  try {
    if (config !== undefined && outputs.some(statOf)) {
      sources = filesOf(await loadConfig({ cwd, cache: false, modules: ownModules }))
    }
  } catch (error) {
    // A command that needs no project must work beside a broken one. It still keeps a copy of what it replaces.
    if (!isConfigError(error) && !isInputError(error)) throw error
  }
  return guardIn(cwd, config === undefined ? cwd : dirname(config), { inputs, sources: (): string[] => sources })
}

/** Its messages count paths from `cwd`, and its backups go below `root`. */
export function guardIn(cwd: string, root: string, options: Pick<GuardOptions, 'inputs' | 'sources'>): FileGuard {
  return new FileGuard({ ...options, root: cwd, backupFolder: newBackupFolder(join(root, BACKUP_FOLDER)) })
}
