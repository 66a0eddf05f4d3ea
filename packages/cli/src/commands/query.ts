import { count, hasErrors, usageError } from '@modbuild/contract'
import type { EditReport, EditRequest, QueryRequest } from '@modbuild/workflows/query'
import { type Command, InvalidArgumentError, Option } from 'commander'
import { addList, examples, oneOf } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'
import { changedValues, writtenLine } from '../reporters/source-changes.ts'

const WIDEST_CELL = 80

function tableLines(grid: readonly (readonly string[])[]): string[] {
  const shorten = (cell: string, column: number): string =>
    column > 1 && cell.length > WIDEST_CELL ? `${cell.slice(0, WIDEST_CELL - 1)}…` : cell
  const rows = grid.map((cells) => cells.map((cell, column) => shorten(cell.replace(/\r?\n/g, '\\n'), column)))
  const widths = rows[0].map((_, column) => rows.reduce((most, cells) => Math.max(most, cells[column].length), 0))
  return rows.map((cells) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] + 2))
      .join('')
      .trimEnd(),
  )
}

async function query(
  { setup, reporter }: Invocation,
  path: string,
  files: string[],
  flags: Pick<QueryRequest, 'where' | 'fields'> & { format: string },
): Promise<ExitCode> {
  const { query, gridOf, csvOf } = await import('@modbuild/workflows/query')
  const { root, diagnostics, ...found } = await query(setup, { path, files, ...flags })
  if (reporter.name === 'json') return reporter.answer(found, [], diagnostics)
  const matches = found.matches.map((match) => ({ ...match, file: shownPath(match.file, root, setup.root) }))
  if (flags.format === 'table') {
    const table = matches.length > 0 ? [...tableLines(gridOf(matches, true, true)), ''] : []
    const total = `${count(matches.length, 'value')} in ${new Set(matches.map(({ file }) => file)).size} of ${count(found.files, 'file')}.`
    return reporter.answer({}, [...table, total], diagnostics)
  }
  const text = flags.format === 'csv' ? csvOf(matches) : `${JSON.stringify(matches, undefined, 2)}\n`
  if (reporter.data(Buffer.from(text), diagnostics)) return hasErrors(diagnostics) ? 1 : 0
  throw usageError(
    'unsafe-output',
    "The answer has text that a workflow's log would obey.",
    'Send it to a file with ">".',
  )
}

async function edit(
  { setup, reporter }: Invocation,
  path: string,
  files: string[],
  flags: Omit<EditRequest, 'path' | 'files'>,
): Promise<ExitCode> {
  const { edit, cellText } = await import('@modbuild/workflows/query')
  const { root, diagnostics, ...report } = await edit(setup, { path, files, ...flags })
  const { matched, changes } = report
  const show = (value: EditReport['changes'][number]['to']): string => {
    const text = cellText(value)
    return typeof value === 'number' || Array.isArray(value) || text.startsWith('{"') ? text : `"${text}"`
  }
  const lines = changes.flatMap(({ file, path, from, to }, index) => {
    const absent = flags.append === undefined ? '(absent)' : '(new item)'
    const change = changedValues(from === undefined ? absent : show(from), to === undefined ? '(deleted)' : show(to))
    return [...(changes[index - 1]?.file === file ? [] : [shownPath(file, root, setup.root)]), `  ${path}: ${change}`]
  })
  const changed = count(new Set(changes.map(({ file }) => file)).size, 'file')
  lines.push(`The path finds ${count(matched, 'value')}. That gives ${count(changes.length, 'change')} in ${changed}.`)
  if (changes.length > 0 || hasErrors(diagnostics)) lines.push(writtenLine(report, flags.write))
  return reporter.answer(report, lines, diagnostics)
}

function number(text: string): number {
  if (/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text)
  throw new InvalidArgumentError('It must be a number, such as 2 or -0.5.')
}

function withChoice(command: Command): Command {
  return command
    .argument('<path>', 'a JSONPath, such as $..Tag')
    .argument('[files...]', 'types such as utc, names such as "gob*.utc", files or folders (default: all sources)')
    .option('--where <test>', 'only in structs or rows that pass this test, such as "@.Cost > 100"')
}

export const defineQuery: CommandDefinition = (program, dispatch): void => {
  withChoice(program.command('query').description('find values in GFF sources and tables'))
    .option('--fields <labels>', 'show these fields of each struct or row, with commas between', addList)
    .addOption(new Option('--format <form>', 'how to print them').choices(['table', 'csv', 'json']).default('table'))
    .addHelpText(...examples('query Tag utc', 'query $ uti --where "@.Cost > 5000" --fields Tag,Cost --format csv'))
    .action(dispatch(query))
}

export const defineEdit: CommandDefinition = (program, dispatch): void => {
  const command = withChoice(program.command('edit').description('change values in GFF sources and tables'))
  oneOf(command, [
    new Option('--set <value>', 'give each this value'),
    new Option('--add <number>', 'add this to each number').argParser(number),
    new Option('--multiply <number>', 'multiply each number by this').argParser(number),
    new Option('--replace <text>', 'replace this in each text, by the text after --with'),
    new Option('--append <item>', 'add this item to each list; it is JSON, such as {"Feat": 3}'),
    new Option('--delete', 'delete each field or item, or make each cell blank'),
  ])
    .option('--with <text>', 'the new text for --replace')
    .option('--type <type>', 'with --set, add the field where it is missing, with a type such as byte or resref')
    .option('--write', 'change the sources; without it the changes are only shown')
    .addHelpText(...examples('edit Plot uti --where "@.Cost > 5000" --set 1', 'edit ..AddCost --multiply 1.5 --write'))
    .action(dispatch(edit))
}
