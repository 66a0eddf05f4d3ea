// Flags and parsers that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander'

export const ENCODING_FLAG = ['--encoding <name>', "the code page of the game's text, such as windows-1251"] as const
export const OUT_FLAG = ['--out <dir>', 'write the outputs here'] as const

export function examples(...lines: string[]): ['after', string] {
  return ['after', `\nExamples:\n${lines.map((line) => `  modbuild ${line}`.trimEnd()).join('\n')}`]
}

/** The parser of a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value]
}

/** The parser of a list with commas. One inside braces or square brackets belongs to a pattern or a path. */
export function addList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/,(?![^{]*\}|[^[]*\])/).map((word) => word.trim())].filter((word) => word !== '')
}

export function upTo999(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text)
  throw new InvalidArgumentError('It must be a number from 1 to 999.')
}

function wholeNumber(least: number): (text: string) => number {
  return (text: string): number => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number, from ${least} up.`)
  }
}

/** Adds flags of which a call may have only one. */
export function oneOf(command: Command, options: readonly Option[]): Command {
  for (const option of options) {
    const others = options.filter((other: Option): boolean => other !== option)
    command.addOption(option.conflicts(others.map((other: Option): string => other.attributeName())))
  }
  return command
}

export function levelOption(): Option {
  return new Option('-O <level>', 'how far to optimise scripts (default: 1)').choices(['0', '1', '2', '3'])
}

export function withScriptFlags(command: Command): Command {
  return command
    .addOption(levelOption())
    .option('--debug', 'also write .ndb debug files')
    .option('--convert-utf8', "convert the strings of UTF-8 scripts to the mod's encoding")
}

export function withInstallFlags(command: Command): Command {
  return withScriptFlags(command)
    .argument('[target...]')
    .option(...OUT_FLAG)
    .option('--force', 'replace files that someone else wrote or changed, and keep backups of them')
    .option('--module-folder', 'also install each module as a folder, for the toolset')
}

export function withSourceFlags(command: Command): Command {
  const format = new Option(
    '--format <form>',
    'the form of new GFF sources; talk is for conversations, and yaml for blueprints',
  ).choices(['xml', 'json', 'nwnt', 'talk', 'yaml'])
  return command.addOption(format).option(...ENCODING_FLAG)
}

export function withInclude(command: Command): Command {
  return command.option('--include <dir>', 'also look for scripts here; may be repeated', collect)
}

export function withWorldFlags(command: Command): Command {
  return command
    .option('--seed <n>', 'the seed of the dice (default: 1)', wholeNumber(0))
    .option('--max-instructions <n>', 'stop a script after this many (default: 50000000)', wholeNumber(1))
}
