// Git takes no program from a repository's own files, so each clone must be told of the driver. All of it goes into
// git's own folder, and there is nothing to commit.
import { chmodSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { withSlashes } from '@modbuild/config'
import { type Diagnostic, InputError, LOCK_FILE, usageError } from '@modbuild/contract'
import { explainSystemError, findGitRoot, makeFolder, replaceFile, statOf } from '@modbuild/files'
import { ALL_GFF_EXTENSIONS } from '@modbuild/games'
import type { Host, Setup } from '@modbuild/workspace'
import { askGit } from '../release/git.ts'
import { gitPath } from './commits.ts'
import { WAITING } from './waiting-comments.ts'

const [BEGIN, END] = ['# "modbuild git-setup" wrote the lines from here', '# to here.']
const OTHER_EXTENSIONS = ['2da', 'gda', 'tlk', 'ssf', 'xtbl']
/** Each hook has what must hold for it to run. A changed file would stop a rebase or a cherry-pick that has more to do. */
const HOOKS: Readonly<Record<string, string>> = {
  'post-merge': '',
  'post-rewrite': ' && test "$1" = rebase',
  'post-commit': ` && ! test -d "$(git rev-parse --git-path rebase-merge)" && test -z "$(sed 1d "$(git rev-parse --git-path sequencer/todo)" 2>/dev/null)"`,
}

/** Git runs these with `sh`, on Windows too. Paths are given in full, since a program with a window has another PATH. */
function commandOf({ packageRoot }: Host): string {
  const isOneFile = process.getBuiltinModule('node:sea')?.isSea()
  const words = isOneFile ? [process.execPath] : [process.execPath, join(packageRoot, 'bin', 'modbuild.cjs')]
  const spelled = (word: string): string => (process.platform === 'win32' ? withSlashes(word) : word)
  return words.map((word: string): string => `'${spelled(word).replaceAll("'", "'\\''")}'`).join(' ')
}

function attributes(): string[] {
  const anyCase = (text: string): string =>
    text.replace(/[a-z]/g, (letter: string): string => `[${letter}${letter.toUpperCase()}]`)
  const extensions = [...new Set([...ALL_GFF_EXTENSIONS, ...OTHER_EXTENSIONS])].sort().map(anyCase)
  const patterns = extensions.flatMap((extension: string): string[] => [`?*.${extension}`, `?*.${extension}.*`])
  return [
    ...patterns.map((pattern: string): string => `${pattern} merge=modbuild diff=modbuild`),
    `${LOCK_FILE} merge=modbuild`,
  ]
}

/** Gives a text with these lines in place of our earlier ones. New ones go after its first `skipped` lines. */
function withBlock(text: string, lines: readonly string[], skipped: number): string {
  const own = text.split('\n')
  const [start, end] = [own.indexOf(BEGIN), own.indexOf(END)]
  const [at, count] = start >= 0 && end > start ? [start, end + 1 - start] : [skipped, 0]
  return own.toSpliced(at, count, BEGIN, ...lines, END).join('\n')
}

function readText(path: string): string | undefined {
  return statOf(path) && readFileSync(path, 'utf8')
}

function writeText(path: string, text: string, mode?: number): void {
  try {
    makeFolder(dirname(path))
    replaceFile(path, Buffer.from(text))
    if (mode !== undefined) chmodSync(path, mode)
  } catch (error) {
    throw explainSystemError(error, 'write', path)
  }
}

/** A hook that the user has keeps working. One that is no shell script, or that other clones share, is left alone. */
function addHooks(root: string, command: string): Diagnostic[] {
  const isShared = askGit(root, ['config', 'core.hooksPath']).text !== undefined
  const left = Object.entries(HOOKS).filter(([name, condition]): boolean => {
    const path = gitPath(root, `hooks/${name}`) as string
    const text = readText(path) ?? '#!/bin/sh\n'
    if (isShared || !/^#!.*\b(ba|da)?sh\n/.test(text)) return true
    const line = `if test -f "$(git rev-parse --git-path ${WAITING})"${condition}; then ${command} git-hook </dev/null; fi`
    writeText(path, withBlock(text, [line], 1), 0o755)
    return false
  })
  if (left.length === 0) return []
  const message = `These hooks are not changed, because they are shared or are no shell scripts: ${left.map(([name]) => name).join(', ')}.`
  const hint = 'After a merge, run "modbuild git-hook" yourself. It brings the comments of merged areas into step.'
  return [{ severity: 'warning', code: 'merge/hooks', message, hint }]
}

export function setUpGit({ root, host }: Setup): Diagnostic[] {
  const file = gitPath(root, 'info/attributes')
  if (!file) {
    const { complaint } = askGit(root, ['rev-parse', '--git-dir'])
    throw usageError(
      'no-repository',
      `Git cannot be set up here: ${complaint}.`,
      'Run this in a clone, or run "git init" first.',
    )
  }
  const command = commandOf(host)
  const settings = {
    'merge.modbuild.name': 'modbuild',
    'merge.modbuild.driver': `${command.replaceAll('%', '%%')} merge %O %A %B --name %P`,
    'diff.modbuild.command': `${command} git-diff --`,
  }
  for (const [key, value] of Object.entries(settings)) {
    const { text, complaint } = askGit(root, ['config', '--local', '--replace-all', key, value])
    if (text === undefined)
      throw new InputError('merge/not-set-up', `Git's settings could not be changed: ${complaint}.`)
  }
  writeText(file, withBlock(readText(file) ?? '', attributes(), 0))
  return addHooks(root, command)
}

/** Says for `doctor` whether the clone that a project is in has a driver that can run. */
export function examineGit(root: string | undefined): { mergeDriver?: boolean; notes: Diagnostic[] } {
  if (root === undefined || findGitRoot(root) === undefined) return { notes: [] }
  const driver = askGit(root, ['config', 'merge.modbuild.driver']).text
  const isChosen = askGit(root, ['check-attr', 'merge', '--', 'area.git.json']).text?.endsWith(': modbuild')
  const programs = Array.from(driver?.matchAll(/'((?:[^']|'\\'')*)'/g) ?? [], ([, path]) =>
    path.replaceAll("'\\''", "'").replaceAll('%%', '%'),
  )
  const gone = programs.find((path: string): boolean => !statOf(path))
  if (driver && isChosen && gone === undefined) return { mergeDriver: true, notes: [] }
  const message = gone
    ? `Git's merge driver needs ${gone}, which is no longer there.`
    : 'In this clone, git merges areas, dialogs and tables only by lines.'
  const note: Diagnostic = {
    severity: gone ? 'warning' : 'info',
    code: 'merge/not-set-up',
    message,
    hint: 'Run "modbuild git-setup".',
  }
  return { mergeDriver: false, notes: [note] }
}
