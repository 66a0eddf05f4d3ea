import { dirname, join, resolve } from 'node:path'
import { findConfig, type LoadedConfig, loadConfig } from '@modbuild/config'
import { isConfigError, isInputError, LOCK_FILE, type Project } from '@modbuild/contract'
import { BACKUP_FOLDER, FileGuard, type GuardOptions, newBackupFolder, statOf } from '@modbuild/files'
import { configOptions, filesOf, type Setup } from '@modbuild/workspace'

/** The absolute paths of a project's sources, includes, config and lock file. */
export function ownFilesOf({ files, project: loaded }: LoadedConfig, project: Project = loaded): string[] {
  const found = filesOf({ project })
  const paths = [LOCK_FILE, ...files, ...found.flatMap(({ sources, includes }) => [...sources, ...includes])]
  return paths.map((path) => resolve(project.root, path))
}

/**
 * The guard for files that the user has named as outputs. Inside a project it knows the sources, and keeps its backups
 * with the project's. All paths are absolute.
 */
export async function guardOutputs(
  setup: Setup,
  outputs: readonly string[],
  inputs: readonly string[] = [],
): Promise<FileGuard> {
  const cwd = setup.root
  const config = findConfig(cwd)
  let sources = config === undefined ? [] : [config]
  try {
    if (config !== undefined && outputs.some(statOf)) {
      sources = ownFilesOf(await loadConfig({ ...configOptions(setup), cache: false }))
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
