import { count, groupBy, hasErrors } from '@modbuild/contract'
import type { Doubt, RenamedFile, RenameKind } from '@modbuild/workflows/rename'
import { Option } from 'commander'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'
import { changedValues, writtenLine } from '../reporters/source-changes.ts'

const KINDS: RenameKind[] = ['script', 'blueprint', 'conversation', 'area', 'tag', 'quest', 'function', 'constant']
/** A common word can stand in thousands of comments. The JSON report has them all. */
const MOST_SHOWN = 30

function fileLines({ file, movedTo, edits }: RenamedFile, show: (path: string) => string): string[] {
  const changes = edits?.map(
    ({ line, column, old, text }) => `  ${line}:${column}: ${changedValues(old.trim(), text.trim())}`,
  )
  return [
    movedTo ? `${show(file)} → ${show(movedTo)}` : show(file),
    ...(changes ?? ['  (changed inside a binary file)']),
  ]
}

function doubtLines(unsure: readonly Doubt[], show: (path: string) => string): string[] {
  const groups = [...groupBy(unsure, ({ reason }) => reason)].flatMap(([reason, doubts]) => [
    `  ${reason}`,
    ...doubts.slice(0, MOST_SHOWN).map(({ file, line, column, text }) => {
      const place = [show(file), line, column].filter(Boolean).join(':')
      return `    ${place}${text === undefined ? '' : `: ${text}`}`
    }),
    ...(doubts.length > MOST_SHOWN ? [`    "--reporter json" lists ${doubts.length - MOST_SHOWN} more.`] : []),
  ])
  return unsure.length > 0 ? ['', 'These places stay as they are. Look at each:', ...groups] : []
}

async function rename(
  { setup, reporter }: Invocation,
  from: string,
  to: string,
  flags: { kind?: RenameKind; in?: string; write?: boolean },
): Promise<ExitCode> {
  const { rename } = await import('@modbuild/workflows/rename')
  const { root, diagnostics, files, ...report } = await rename(setup, { from, to, ...flags, file: flags.in })
  const show = (path: string): string => shownPath(path, root, setup.root)
  const [edits, moves] = [
    files.reduce((sum, one) => sum + (one.edits?.length ?? 1), 0),
    files.filter(({ movedTo }) => movedTo),
  ]
  const what = `The ${report.kind} "${report.from}" becomes "${report.to}"`
  const lines = [
    ...files.flatMap((file) => fileLines(file, show)),
    ...doubtLines(report.unsure, show),
    '',
    `${what}: ${count(edits, 'change')} and ${count(moves.length, 'move')}, in ${count(files.length, 'file')}.`,
    writtenLine(report, flags.write || hasErrors(diagnostics)),
  ]
  const facts = { ...report, files: files.map(({ file, movedTo, edits }) => ({ file, movedTo, edits })) }
  return reporter.answer(facts, lines, diagnostics)
}

export const defineRename: CommandDefinition = (program, dispatch): void => {
  program
    .command('rename')
    .description('change a name everywhere')
    .argument('<old>', 'the name now; a resource can have its extension')
    .argument('<new>')
    .addOption(new Option('--kind <kind>', 'what is meant, if several things have the name').choices(KINDS))
    .option('--in <file>', 'only the function or constant that this script declares or uses')
    .option('--write', 'change the sources; without it the changes are only shown')
    .addHelpText(...examples('rename open_gate gate_open', 'rename GUARD CITY_GUARD --kind tag --write'))
    .action(dispatch(rename))
}
