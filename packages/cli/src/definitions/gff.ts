import { type Command, Option } from 'commander'
import type { GffToolFlags } from '../commands/gff-tools.ts'
import { type Dispatch, examples } from '../program.ts'
import { GAMES, oneOf } from './tables.ts'

const load = (): Promise<typeof import('../commands/gff-tools.ts')> => import('../commands/gff-tools.ts')

function withFiles(command: Command): Command {
  return command.argument('<in>').argument('[out]', 'standard output unless given')
}

function withEncodings(command: Command): Command {
  const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value]
  oneOf(
    command,
    GAMES.map((name) => new Option(`--${name}`, `use the encodings of ${name}`)),
  )
  return command
    .option('--encoding <n=name>', 'the encoding of one language, such as 0=cp1250; may be repeated', collect)
    .option('--cp1252', 'the strings of a GFF V4.0 file are windows-1252, not UTF-16')
}

function withGame(flags: GffToolFlags & Record<string, unknown>): GffToolFlags {
  return { ...flags, game: GAMES.find((name) => flags[name]) }
}

/** The commands of xoreos-tools for GFF files. */
export function defineGffCommands(program: Command, dispatch: Dispatch): void {
  withEncodings(withFiles(program.command('gff2xml')))
    .description('print a GFF file as XML, as xoreos-tools does')
    .addHelpText('after', examples('gff2xml goblin.utc', 'gff2xml --nwn goblin.utc goblin.xml'))
    .option('--nwnpremium', "accept the broken header of a premium module's file")
    .action((from: string, to: string | undefined, flags) =>
      dispatch(async (call) => (await load()).gff2xml(call, from, to, withGame(flags))),
    )

  const xml2gff = withEncodings(withFiles(program.command('xml2gff')))
    .description('make a GFF file of XML, as xoreos-tools does')
    .addHelpText('after', examples('xml2gff --nwn goblin.xml goblin.utc'))
    .action((from: string, to: string | undefined, flags) =>
      dispatch(async (call) => (await load()).xml2gff(call, from, to, withGame(flags))),
    )
  oneOf(xml2gff, [
    new Option('--v32', 'write V3.2 (the default)'),
    new Option('--v33', 'write V3.3, as --witcher does'),
  ])

  withFiles(program.command('fixpremiumgff'))
    .description("mend the header of a premium module's GFF file")
    .addHelpText('after', examples('fixpremiumgff broken.uti mended.uti'))
    .option('--id <type>', "the file's type, such as UTI (default: its extension)")
    .action((from: string, to: string | undefined, flags) =>
      dispatch(async (call) => (await load()).fixPremiumGff(call, from, to, flags.id)),
    )
}
