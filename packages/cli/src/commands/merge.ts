import { findGitRoot } from '@modbuild/files'
import { ENCODING_FLAG, examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

async function merge(
  { setup, reporter }: Invocation,
  base: string,
  ours: string,
  theirs: string,
  flags: { readonly name?: string; readonly encoding?: string },
): Promise<ExitCode> {
  const { conflicts, diagnostics } = await (await import('@modbuild/workflows/merge')).merge(
    setup,
    [base, ours, theirs],
    flags,
  )
  return reporter.answer({ conflicts }, [], diagnostics)
}

async function gitSetup({ setup, reporter }: Invocation): Promise<ExitCode> {
  const diagnostics = (await import('@modbuild/workflows/merge')).setUpGit(setup)
  const lines = [
    'In this clone, git now merges and compares GFF files, tables, talk tables and the lock file with modbuild.',
    'There is nothing to commit. Each member of the team runs this once in their own clone.',
  ]
  return reporter.answer({}, lines, diagnostics)
}

async function gitHook({ setup, reporter }: Invocation): Promise<ExitCode> {
  const { applyWaitingComments } = await import('@modbuild/workflows/merge')
  return reporter.answer({}, [], applyWaitingComments(findGitRoot(setup.root) ?? setup.root))
}

export const defineMerge: CommandDefinition = (program, dispatch): void => {
  program
    .command('merge')
    .description('merge two versions of a file by what they mean, when git asks')
    .argument('<base>', 'the version that both come from')
    .argument('<ours>', 'our version, which the result replaces')
    .argument('<theirs>', 'their version')
    .option('--name <path>', "the file's own path, which says its format (default: that of ours)")
    .option(...ENCODING_FLAG)
    .addHelpText(...examples('merge base.tmp ours.tmp theirs.tmp --name src/inn.git.json'))
    .action(dispatch(merge))
  program
    .command('git-setup')
    .description('make git use modbuild to merge and compare files in this clone')
    .addHelpText(...examples('git-setup'))
    .action(dispatch(gitSetup))
  program
    .command('git-hook')
    .description("bring the comments of merged areas into step, when git's hooks ask")
    .addHelpText(...examples('git-hook'))
    .action(dispatch(gitHook))
}
