import { examples, withInclude } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

export async function disasm(
  { setup, reporter }: Invocation,
  path: string,
  flags: { include?: readonly string[] },
): Promise<ExitCode> {
  const { diagnostics, ...facts } = await (await import('@modbuild/workflows/scripts')).disassemble(
    setup,
    path,
    flags.include,
  )
  return reporter.answer(facts, facts.listing ?? [], diagnostics)
}

export const defineDisasm: CommandDefinition = (program, dispatch): void => {
  withInclude(program.command('disasm'))
    .description('list and verify the bytecode of an .ncs')
    .argument('<file>')
    .addHelpText(...examples('disasm on_enter.ncs', 'disasm on_enter.ncs --reporter json'))
    .action(dispatch(disasm))
}
