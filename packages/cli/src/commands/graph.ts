import { resolve } from 'node:path'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'

async function graph({ setup, reporter }: Invocation, flags: { unused?: boolean; html?: string }): Promise<ExitCode> {
  const { root, nodes, types, notes } = await (await import('@modbuild/workflows/project')).buildGraph(setup, flags)
  const unused = nodes.filter((node) => node.isUnused).map(({ name, file }) => ({ name, file }))
  const row = (type: string, count: unknown, size: unknown): string =>
    `${type.padEnd(10)} ${String(count).padStart(7)} ${String(size).padStart(12)}`
  const lines: string[] = []
  if (flags.unused) {
    for (const { file = '' } of unused) lines.push(shownPath(file, root))
    lines.push(`Named by nothing: ${unused.length}. A name that a script puts together as it runs cannot be seen.`)
  } else if (flags.html === undefined) {
    lines.push(row('type', 'files', 'bytes'), ...types.map(({ type, count, size }) => row(type, count, size)))
  }
  if (flags.html !== undefined) lines.push(`Wrote ${shownPath(resolve(setup.root, flags.html), root)}`)
  return reporter.answer(flags.unused ? { unused } : flags.html ? { types } : { types, nodes }, lines, notes)
}

export const defineGraph: CommandDefinition = (program, dispatch): void => {
  program
    .command('graph')
    .description("show the mod's size by type, and what names what")
    .option('--unused', 'list the scripts, blueprints and conversations that nothing names')
    .option('--html <file>', 'write a page on which to search and walk the references')
    .addHelpText(...examples('graph', 'graph --unused', 'graph --html mod.html'))
    .action(dispatch(graph))
}
