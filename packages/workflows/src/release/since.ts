import { existsSync, mkdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { findConfig } from '@modbuild/config'
import { type Diagnostic, fileNameOf, InputError, usageError } from '@modbuild/contract'
import { type OpenProject, openProject, type Setup } from '@modbuild/workspace'
import { type Comparison, compareContents } from './changes.ts'
import type { Contents } from './contents.ts'
import { counterparts, type Earlier, readEarlier } from './earlier.ts'
import { exportCommit, findCommit } from './git.ts'
import { buildStaged, stagedOutputs, tableSettings } from './staged-build.ts'
import { versionOfTag } from './version.ts'

/** What `--since` names: a path if there is one, else a commit of the project's repository. */
export type Since = { readonly path: string } | { readonly tag: string; readonly commit: string }

export function findSince({ root: cwd }: Setup, root: string, word: string): Since {
  const path = word === '' ? undefined : [resolve(cwd, word), resolve(word)].find(existsSync)
  if (path !== undefined) return { path }
  const commit = findCommit(root, word)
  if (commit !== undefined) return { tag: word, commit }
  const hint = 'In CI, a checkout has no earlier tags unless it is told to fetch the history.'
  throw usageError('no-such-path', `"${word}" is neither a file or folder nor a git tag.`, hint)
}

export async function readSince(
  setup: Setup,
  opened: OpenProject,
  words: readonly string[],
  since: Since,
  scratch: string,
): Promise<Earlier> {
  const { project } = opened
  if ('path' in since) return readEarlier(since.path, scratch, tableSettings(project))
  const refuse = (cause: string): Error =>
    new InputError('release/bad-earlier', `${since.tag} cannot be built for comparison: ${cause}`, {
      hint: "Give --since that release's folder, manifest or zip instead.",
    })
  mkdirSync(scratch)
  const cwd = exportCommit(project.root, since.commit, scratch)
  if (dirname(findConfig(cwd) ?? '') !== cwd) throw refuse('it has no config.')
  // Game data is seldom in the repository, so today's serves.
  const gameData = project.settings.gameData as readonly string[]
  const userDir = project.settings.userDir as string | undefined
  const call = { ...setup, root: cwd, gameData, userDir, cache: false, strict: false }
  const old = await openProject(call)
  const known = words.filter(
    (word) =>
      word === 'all' ||
      Object.hasOwn(old.config.groups, word) ||
      old.config.project.targets.some(({ name }) => name === word),
  )
  if (known.length === 0 && words.length > 0) return { outputs: [] }
  const staging = { version: versionOfTag(since.tag), folder: join(scratch, 'built'), written: [] }
  const built = await buildStaged(call, old, known, staging)
  const error = built.report.diagnostics.find(({ severity }) => severity === 'error')
  if (error) throw refuse([error.file, error.message].filter(Boolean).join(': '))
  return { outputs: stagedOutputs(built, join(scratch, 'nowhere')).map(({ contents }) => contents) }
}

/** Each warning is placed at its table's source, if it still has one. */
export function compareWith(earlier: Earlier, now: readonly Contents[], sources: readonly string[]): Comparison {
  const { changes, warnings } = compareContents(earlier.outputs, counterparts(earlier, now))
  const placed = (warning: Diagnostic): Diagnostic => ({
    ...warning,
    file: sources.find((path) => `${fileNameOf(path)}.`.startsWith(`${warning.file}.`)),
  })
  return { changes, warnings: warnings.map(placed) }
}
