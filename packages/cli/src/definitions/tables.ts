import type { GameId } from '@modbuild/games'
import { type Command, Option } from 'commander'
import type { ExitCode, Invocation } from '../invocation.ts'
import { type Dispatch, examples } from '../program.ts'

export const GAMES: readonly GameId[] = ['nwn', 'nwn2', 'kotor', 'kotor2', 'jade', 'witcher', 'dragonage', 'dragonage2']
const ENCODINGS = ['cp1250', 'cp1251', 'cp1252', 'cp932', 'cp936', 'cp949', 'cp950', 'utf8', 'utf16le', 'utf16be']

const load = (): Promise<typeof import('../commands/table-tools.ts')> => import('../commands/table-tools.ts')

/** Adds flags of which a call may have only one. */
export function oneOf(command: Command, options: readonly Option[]): void {
  for (const option of options) {
    const others = options.filter((other: Option): boolean => other !== option)
    command.addOption(option.conflicts(others.map((other: Option): string => other.attributeName())))
  }
}

/** The commands of xoreos-tools for tables, talk tables and sound sets. */
export function defineTableCommands(program: Command, dispatch: Dispatch): void {
  const convert2da = program
    .command('convert2da')
    .description('print a 2DA or GDA as text, binary or CSV, as xoreos-tools does')
    .addHelpText('after', examples('convert2da spells.2da', 'convert2da --csv -o spells.csv spells.2da'))
    .argument('<file...>', 'one table, or GDA files to join')
    .option('-o, --output <file>', 'write here, and not to standard output')
    .action((files: string[], flags: Record<string, string | undefined>): Promise<void> => {
      const form = flags.csv ? 'csv' : flags['2dab'] ? 'binary' : 'text'
      return dispatch(
        async (call: Invocation): Promise<ExitCode> => (await load()).convert2da(call, files, form, flags.output),
      )
    })
  oneOf(convert2da, [
    new Option('-a, --2da', 'as a text 2DA (the default)'),
    new Option('-b, --2dab', 'as a binary 2DA'),
    new Option('-c, --csv', 'as CSV'),
  ])

  const tlk2xml = program
    .command('tlk2xml')
    .description('print a talk table as XML, as xoreos-tools does')
    .addHelpText('after', examples('tlk2xml --nwn dialog.tlk dialog.xml'))
    .argument('<in>')
    .argument('[out]', 'standard output unless given')
    .action((from: string, to: string | undefined, flags: Record<string, boolean>): Promise<void> => {
      const isGiven = (name: string): boolean => flags[name]
      const choice = { game: GAMES.find(isGiven), encoding: ENCODINGS.find(isGiven) }
      return dispatch(async (call: Invocation): Promise<ExitCode> => (await load()).tlk2xml(call, from, to, choice))
    })
  oneOf(
    tlk2xml,
    ENCODINGS.map((name: string): Option => new Option(`--${name}`, `read the text as ${name}`)),
  )
  oneOf(
    tlk2xml,
    GAMES.map((name: GameId): Option => new Option(`--${name}`, `use the encodings of ${name}`)),
  )

  program
    .command('ssf2xml')
    .description('print a sound set as XML, as xoreos-tools does')
    .addHelpText('after', examples('ssf2xml c_goblin.ssf c_goblin.xml'))
    .argument('<in>')
    .argument('[out]', 'standard output unless given')
    .action(
      (from: string, to: string | undefined): Promise<void> =>
        dispatch(async (call: Invocation): Promise<ExitCode> => (await load()).ssf2xml(call, from, to)),
    )
}
