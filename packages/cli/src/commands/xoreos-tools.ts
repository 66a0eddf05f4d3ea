// The commands of xoreos-tools, with their flags.

import { extname } from 'node:path'
import { usageError } from '@modbuild/contract'
import { GAME_IDS, type GameId } from '@modbuild/games'
import type { GffToolSettings, ToolInput, ToolReport } from '@modbuild/workflows/convert'
import type { Setup } from '@modbuild/workspace'
import { type Command, Option } from 'commander'
import { collect, examples, oneOf } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import type { Reporter } from '../reporters/reporter.ts'

type Flags = Readonly<Record<string, unknown>>
type Tool = (setup: Setup, from: ToolInput, to: string | undefined, flags: Flags) => Promise<ToolReport>

/** Each has a flag of its name. */
const GAMES = GAME_IDS.filter((id) => !id.includes('-') && !id.startsWith('sr'))
const ENCODINGS = ['cp1250', 'cp1251', 'cp1252', 'cp932', 'cp936', 'cp949', 'cp950', 'utf8', 'utf16le', 'utf16be']

async function inputOf(path: string): Promise<ToolInput> {
  return path === '-' ? Buffer.concat(await process.stdin.toArray()) : path
}

/** Without a file to write, standard output holds the result and nothing else. */
function deliver(reporter: Reporter, { bytes, ...report }: ToolReport): ExitCode {
  if (!bytes) return reporter.finish(report)
  if (reporter.data(bytes, report.diagnostics)) return 0
  const message = 'The result has text that GitHub Actions would obey as a command, so it is not printed.'
  throw usageError('unsafe-output', message, 'Name a file to write it to.')
}

function withGames(command: Command): Command {
  return oneOf(
    command,
    GAMES.map((name) => new Option(`--${name}`, `use the encodings of ${name}`)),
  )
}

function withEncodings(command: Command): Command {
  return withGames(command)
    .option('--encoding <n=name>', 'the encoding of one language, such as 0=cp1250; may be repeated', collect)
    .option('--cp1252', 'the strings of a GFF V4.0 file are windows-1252, not UTF-16')
}

function gameOf(setup: Setup, flags: Flags): GameId | undefined {
  return GAMES.find((name) => flags[name]) ?? setup.game
}

function gffSettings(setup: Setup, flags: Flags): GffToolSettings {
  const encodings = ((flags.encoding ?? []) as string[]).map((text): [number, string] => {
    const parts = /^(\d{1,9})=(.+)$/.exec(text)
    if (parts) return [Number(parts[1]), parts[2]]
    throw usageError('bad-call', `--encoding takes a language's id and an encoding, such as 0=cp1250, not "${text}".`)
  })
  const version = flags.v33 ? 'V3.3' : flags.v32 ? 'V3.2' : undefined
  return {
    game: gameOf(setup, flags),
    encodings: new Map(encodings),
    cp1252: !!flags.cp1252,
    premium: !!flags.nwnpremium,
    version,
  }
}

const fixPremium: Tool = async (setup, from, to, flags) => {
  const type = String(flags.id ?? (typeof from === 'string' ? extname(from).slice(1).toUpperCase() : ''))
  if (/^[!-~][ -~]{0,3}$/.test(type))
    return (await import('@modbuild/workflows/convert')).fixPremiumGff(setup, from, to, type)
  throw usageError('bad-call', `"${type}" cannot be the file's type.`, 'Give 1 to 4 letters, such as --id UTI.')
}

async function convert2da({ setup, reporter }: Invocation, files: string[], flags: Flags): Promise<ExitCode> {
  const form = flags.csv ? 'csv' : flags['2dab'] ? 'binary' : 'text'
  const [from, to] = [await Promise.all(files.map(inputOf)), flags.output as string | undefined]
  return deliver(reporter, await (await import('@modbuild/workflows/convert')).convert2da(setup, from, to, form))
}

export const defineXoreosTools: CommandDefinition = (program, dispatch): void => {
  const define = (name: string, description: string, calls: string[], tool: Tool): Command => {
    const run = async (
      { setup, reporter }: Invocation,
      from: string,
      to: string | undefined,
      flags: Flags,
    ): Promise<ExitCode> => deliver(reporter, await tool(setup, await inputOf(from), to, flags))
    return program
      .command(name)
      .description(description)
      .argument('<in>')
      .argument('[out]', 'standard output unless given')
      .addHelpText(...examples(...calls.map((call) => `${name} ${call}`)))
      .action(dispatch(run))
  }

  const gff2xml: Tool = async (setup, from, to, flags) =>
    (await import('@modbuild/workflows/convert')).gff2xml(setup, from, to, gffSettings(setup, flags))
  withEncodings(
    define(
      'gff2xml',
      'print a GFF file as XML, as xoreos-tools does',
      ['goblin.utc', '--nwn goblin.utc goblin.xml'],
      gff2xml,
    ),
  ).option('--nwnpremium', "accept the broken header of a premium module's file")

  const xml2gff: Tool = async (setup, from, to, flags) =>
    (await import('@modbuild/workflows/convert')).xml2gff(setup, from, to, gffSettings(setup, flags))
  oneOf(
    withEncodings(
      define('xml2gff', 'make a GFF file of XML, as xoreos-tools does', ['--nwn goblin.xml goblin.utc'], xml2gff),
    ),
    [new Option('--v32', 'write V3.2 (the default)'), new Option('--v33', 'write V3.3, as --witcher does')],
  )

  define(
    'fixpremiumgff',
    "mend the header of a premium module's GFF file",
    ['broken.uti mended.uti'],
    fixPremium,
  ).option('--id <type>', "the file's type, such as UTI (default: its extension)")

  const tables = program
    .command('convert2da')
    .description('print a 2DA or GDA as text, binary or CSV, as xoreos-tools does')
    .addHelpText(...examples('convert2da spells.2da', 'convert2da --csv -o spells.csv spells.2da'))
    .argument('<file...>', 'one table, or GDA files to join')
    .option('-o, --output <file>', 'write here, and not to standard output')
    .action(dispatch(convert2da))
  oneOf(tables, [
    new Option('-a, --2da', 'as a text 2DA (the default)'),
    new Option('-b, --2dab', 'as a binary 2DA'),
    new Option('-c, --csv', 'as CSV'),
  ])

  const tlk2xml: Tool = async (setup, from, to, flags) =>
    (await import('@modbuild/workflows/convert')).tlk2xml(setup, from, to, {
      game: gameOf(setup, flags),
      encoding: ENCODINGS.find((name) => flags[name]),
    })
  const talkTables = define(
    'tlk2xml',
    'print a talk table as XML, as xoreos-tools does',
    ['--nwn dialog.tlk dialog.xml'],
    tlk2xml,
  )
  withGames(
    oneOf(
      talkTables,
      ENCODINGS.map((name) => new Option(`--${name}`, `read the text as ${name}`)),
    ),
  )

  const ssf2xml: Tool = async (setup, from, to) =>
    (await import('@modbuild/workflows/convert')).ssf2xml(setup, from, to)
  define('ssf2xml', 'print a sound set as XML, as xoreos-tools does', ['c_goblin.ssf c_goblin.xml'], ssf2xml)
}
