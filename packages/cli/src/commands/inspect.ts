import type { Json } from '@modbuild/contract'
import { ENCODING_FLAG, examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { areaLines, modelLines } from '../reporters/module-listing.ts'

function isPlain(value: Json | undefined): boolean {
  return typeof value !== 'object' || value === null
}

/** Facts as indented lines, with each flat item of a list on one. */
function outline(value: Json | undefined, indent = ''): string[] {
  if (isPlain(value)) return [`${indent}${value}`]
  if (Array.isArray(value)) {
    const isFlat = (item: Json): boolean => !isPlain(item) && Object.values(item as object).every(isPlain)
    const inOneLine = (item: object): string =>
      Object.entries(item)
        .map((entry) => entry.join(': '))
        .join('  ')
    return value.flatMap((item) => (isFlat(item) ? indent + inOneLine(item) : outline(item, indent)))
  }
  return Object.entries(value as object).flatMap(([key, item]) => {
    if (item === undefined) return []
    return isPlain(item) ? `${indent}${key}: ${item}` : [`${indent}${key}:`, ...outline(item, `${indent}  `)]
  })
}

async function inspect({ setup, reporter }: Invocation, path: string, flags: { encoding?: string }): Promise<ExitCode> {
  const { facts, contents, diagnostics } = await (await import('@modbuild/workflows/inspect')).inspect(
    setup,
    path,
    flags.encoding,
  )
  if (!facts) return reporter.finish({ diagnostics })
  if (!contents) return reporter.answer(facts, outline(facts), diagnostics)
  const { game, about, areas, models } = contents
  const shown = JSON.parse(JSON.stringify(about), (_: string, value: unknown) => value ?? 'not found')
  const lines = [...outline(facts), ...outline(shown), ...(about.module ? areaLines(areas) : []), ...modelLines(models)]
  return reporter.answer({ ...facts, game, ...about, areas, models }, lines, diagnostics)
}

export const defineInspect: CommandDefinition = (program, dispatch): void => {
  program
    .command('inspect')
    .description("show what a file or a module's folder holds")
    .argument('<file>')
    .option(...ENCODING_FLAG)
    .addHelpText(...examples('inspect dist/lantern.mod', 'inspect goblin.utc --reporter json'))
    .action(dispatch(inspect))
}
