import { spawnSync } from 'node:child_process'
import { join, sep } from 'node:path'
import { InputError } from '@modbuild/contract'

export interface GitAnswer {
  /** There is no text if git failed or is not installed. */
  readonly text?: string
  /** All that it printed, whether or not it failed. */
  readonly output: string
  /** The first line of its complaint. */
  readonly complaint: string
}

export function askGit(cwd: string, args: readonly string[], variables: NodeJS.ProcessEnv = {}): GitAnswer {
  const env = { ...process.env, LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0', ...variables }
  const { status, stdout, stderr, error } = spawnSync('git', args, { cwd, env, encoding: 'utf8', maxBuffer: 1 << 28 })
  if (error) return { output: '', complaint: 'git could not be run' }
  return {
    text: status === 0 ? stdout.trimEnd() : undefined,
    output: stdout,
    complaint: stderr.split('\n')[0].replace(/^fatal: /, ''),
  }
}

export function findCommit(cwd: string, revision: string): string | undefined {
  return revision.startsWith('-') ? undefined : askGit(cwd, ['rev-parse', '--verify', `${revision}^{commit}`]).text
}

/**
 * Writes a commit's files below `scratch`, and gives the folder there that stands for `cwd`. It uses an index of its
 * own, so the repository is not touched; unlike `git archive`, it heeds no `export-ignore`.
 */
export function exportCommit(cwd: string, commit: string, scratch: string): string {
  const run = (folder: string, ...args: string[]): string => {
    const { text, complaint } = askGit(folder, args, { GIT_INDEX_FILE: join(scratch, 'index') })
    if (text !== undefined) return text
    throw new InputError('release/bad-earlier', `The commit ${commit} could not be checked out: ${complaint}`)
  }
  const [top, inside = ''] = run(cwd, 'rev-parse', '--show-toplevel', '--show-prefix').split('\n')
  const tree = join(scratch, 'tree')
  run(top, '-c', 'core.sparseCheckout=false', 'read-tree', commit)
  run(top, 'checkout-index', '--all', `--prefix=${tree}${sep}`)
  return join(tree, inside, '.').replace(/[/\\]$/, '')
}
