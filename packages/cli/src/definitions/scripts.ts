import { type Command, InvalidArgumentError, Option } from 'commander'
import { type Dispatch, examples, levelOption } from '../program.ts'

function wholeNumber(least: number): (text: string) => number {
  return (text: string): number => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number, from ${least} up.`)
  }
}

function withInclude(command: Command): Command {
  const add = (folder: string, earlier: readonly string[] = []): string[] => [...earlier, folder]
  return command.option('--include <dir>', 'also look for scripts here; may be repeated', add)
}

function withWorldFlags(command: Command): Command {
  return command
    .option('--seed <n>', 'the seed of the dice (default: 1)', wholeNumber(0))
    .option('--max-instructions <n>', 'stop a script after this many (default: 50000000)', wholeNumber(1))
}

export function defineScriptCommands(program: Command, dispatch: Dispatch): void {
  withWorldFlags(program.command('test'))
    .description('run the tests in *.test.nss, without the game')
    .argument('[target...]')
    .option('--filter <text>', 'only tests whose file or name holds this')
    .option('--junit <file>', 'also write the results as JUnit XML')
    .option('--coverage [file]', 'write line coverage as lcov (default: coverage/lcov.info)')
    .option('--watch', 'after each save, rerun the tests that it reaches')
    .addHelpText('after', '\nExamples:\n  modbuild test --watch\n  modbuild test --junit report.xml --coverage')
    .action((words: string[], flags) =>
      dispatch(async (call) => (await import('../commands/test.ts')).test(call, words, flags)),
    )

  withInclude(withWorldFlags(program.command('run')))
    .description('run one .nss or .ncs without the game; with no script, start a console')
    .argument('[script]')
    .argument('[args...]', 'for an entry point with parameters')
    .addOption(new Option('--trace <level>', 'show what it does').choices(['actions', 'calls', 'instructions']))
    .addHelpText(
      'after',
      '\nExamples:\n  modbuild run src/dice.nss --seed 7\n  modbuild run ga_give.nss 50 gem --game nwn2',
    )
    .action((script: string | undefined, args: string[], flags) =>
      dispatch(async (call) => (await import('../commands/run.ts')).run(call, script, args, flags)),
    )

  withInclude(program.command('disasm'))
    .description('list and verify the bytecode of an .ncs')
    .argument('<file>')
    .addHelpText('after', '\nExamples:\n  modbuild disasm on_enter.ncs\n  modbuild disasm on_enter.ncs --reporter json')
    .action((path: string, flags) =>
      dispatch(async (call) => (await import('../commands/disasm.ts')).disasm(call, path, flags)),
    )

  const nwnsc = program
    .command('nwnsc')
    .description("compile scripts, with nwnsc's flags")
    .helpOption('--help')
    .argument('<file...>')
    .option('-b <dir>', 'write the outputs here, and not beside their sources')
    .option('-r <file>', 'write the one output here; SKIP_OUTPUT only checks')
    .option(
      '-i <dirs>',
      'look for includes and nwscript.nss in these folders, with ; between',
      (text: string, earlier: string = '') => `${earlier};${text}`,
    )
    .option('-n <dir>', "the game's install")
    .option('-h <dir>', "the game's user folder")
    .addOption(new Option('-m <version>', 'the version of the game').choices(['1.69', '1.74']))
    .addOption(levelOption())
    .option('-e', 'accept the extensions')
    .option('-g', 'also write .ndb debug files')
    .option('-d', 'disassemble .ncs files')
    .option('-w', 'show no warnings')
    .option('--convert-utf8', "convert the strings of UTF-8 scripts to the game's encoding")
    .addHelpText('after', '\n-c, -j, -l, -o, -q, -s, -x and -y are accepted, and change nothing.')
    .addHelpText('after', examples('nwnsc on_enter.nss', 'nwnsc -e -i "lib;base" -b bin src/*.nss'))
    .action((paths: string[], flags) =>
      dispatch(async (call) => (await import('../commands/nwnsc.ts')).nwnsc(call, paths, flags)),
    )
  for (const flag of ['-c', '-j', '-l', '-o', '-q', '-s', '-y', '-x <prefix>'])
    nwnsc.addOption(new Option(flag).hideHelp())
}
