import { basename, dirname, join, resolve } from 'node:path'
import { CONFIG_NAMES, migrateNasher } from '@modbuild/config'
import { hardenIf, hasErrors, tidyDiagnostics, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { Setup } from '@modbuild/workspace'
import { type FilesReport, fromFolder } from '../input-file.ts'
import { configFiles, isTaken, writeNewFiles } from './new-files.ts'

/** Writes, beside a nasher.cfg, the modbuild.yaml that builds the same. */
export function initFromNasher(setup: Setup, path: string, folder?: string): FilesReport {
  const root = dirname(path)
  if (folder !== undefined && resolve(setup.root, folder) !== root) {
    const message = `The config goes beside ${basename(path)}, since its paths count from there.`
    throw usageError('bad-call', message, 'Name no folder.')
  }
  const existing = CONFIG_NAMES.find((name) => !name.endsWith('.cfg') && isTaken(join(root, name)))
  if (existing !== undefined) {
    throw usageError('project-exists', `There is already a ${existing} in "${root}".`, 'Delete it to start over.')
  }
  const { text, warnings } = migrateNasher(path)
  const diagnostics = fromFolder(setup.root, root, tidyDiagnostics(hardenIf(setup.strict, warnings)))
  if (hasErrors(diagnostics)) return { diagnostics }
  const written = writeNewFiles(root, configFiles(setup.host, text))
  return { diagnostics, outputs: written.map((name) => projectPath(setup.root, join(root, name))) }
}
