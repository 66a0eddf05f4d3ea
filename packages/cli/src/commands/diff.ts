import { usageError } from '@modbuild/contract'
import type { DiffOptions } from '@modbuild/workflows/diff'
import { Option } from 'commander'
import { collect, ENCODING_FLAG, examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

interface DiffFlags extends DiffOptions {
  readonly markdown?: boolean
}

async function diff(
  { setup, reporter }: Invocation,
  base: string | undefined,
  edited: string | undefined,
  flags: DiffFlags,
): Promise<ExitCode> {
  const workflow = await import('@modbuild/workflows/diff')
  const { changeLines, changesAsMarkdown, tally } = await import('../reporters/changes.ts')
  const { files, diagnostics, outputs = [] } = await workflow.diff(setup, base, edited, flags)
  if (!files) return reporter.finish({ diagnostics })
  const lines = (): string[] => {
    if (outputs.length > 0) return [`${tally(files)} Wrote ${outputs[0]}.`]
    return flags.markdown ? changesAsMarkdown(files) : [...changeLines(files), tally(files)]
  }
  const facts = {
    changes: files.flatMap(({ changes }) => changes),
    files: files.map(({ file, oldFile, change, summary }) => ({ file, oldFile, change, summary })),
    outputs,
  }
  return reporter.answer(facts, reporter.name === 'json' ? [] : lines(), diagnostics)
}

/** git gives up on all other files if this fails, so a file that cannot be read is no error. */
async function gitDiff({ setup, reporter }: Invocation, words: readonly string[]): Promise<ExitCode> {
  const { diffForGit, oneLine } = await import('@modbuild/workflows/diff')
  const { changeLines, tally } = await import('../reporters/changes.ts')
  if (words.length === 1) return reporter.answer({}, [`* Unmerged path ${oneLine(words[0])}`])
  if (words.length !== 7 && words.length !== 9) {
    throw usageError(
      'bad-call',
      'This command takes the arguments that git gives to a diff program.',
      'Use "modbuild diff".',
    )
  }
  const { files, hunks } = await diffForGit(setup, words)
  const lines = changeLines(files)
  const heading = oneLine(`diff --modbuild a/${words[0]} b/${words[7] ?? words[0]}`)
  return reporter.answer({ files }, [heading, ...(lines.length > 0 ? lines : [tally(files)]), ...hunks])
}

export const defineDiff: CommandDefinition = (program, dispatch): void => {
  program
    .command('diff')
    .description('say what has changed between two files, archives, folders or git revisions')
    .argument('[base]', 'the older one (default: the last commit)')
    .argument('[edited]', 'the newer one (default: your files as they are now)')
    .option('--only <glob>', 'compare only these files or folders; may be repeated', collect)
    .addOption(new Option('--markdown', 'print Markdown for a pull request').conflicts('patch'))
    .option('--patch <out>', 'write the changes between two files to this file, as a patch source')
    .option(...ENCODING_FLAG)
    .addHelpText(
      ...examples(
        'diff',
        'diff main...HEAD --markdown',
        'diff old/lantern.mod dist/lantern.mod --only "*.dlg"',
        'diff game/spells.2da spells.2da --patch spells.2da.patch.csv',
      ),
    )
    .action(dispatch(diff))
  program
    .command('git-diff')
    .description('say what has changed in one file, when "git diff" asks')
    .argument('<words...>', 'what git gives to an external diff program')
    .addHelpText(...examples('git-diff -- a.utc old/a.utc 0 100644 a.utc 0 100644'))
    .action(dispatch(gitDiff))
}
