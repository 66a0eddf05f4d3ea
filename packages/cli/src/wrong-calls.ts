// Better words for wrong calls than the parser has.
import { type ConfigError, didYouMean, isConfigError, usageError } from '@modbuild/contract'
import { type Command, CommanderError } from 'commander'

/** The commands of nasher and other tools. The nearest spelling would mislead: that of `pack` is `unpack`. */
const OTHER_WORDS: ReadonlyMap<string, string> = new Map([
  ['pack', 'build'],
  ['list', 'doctor'],
  ['clean', 'cache clear'],
  ['version', '--version'],
])

function commandNames(program: Command): string[] {
  return program.commands.map((command) => command.name())
}

export function suggestCommand(program: Command, word: string): string | undefined {
  const ours = OTHER_WORDS.get(word)
  return ours ? `Did you mean "modbuild ${ours}"?` : didYouMean(word, commandNames(program))
}

function commandNotFirst(name: string): ConfigError {
  return usageError('bad-call', `"${name}" must come before its own flags.`, `Start with "modbuild ${name}".`)
}

/** A mistyped or misplaced command arrives as the name of a target, since `build` is the default. */
export function blameCommand(program: Command, word: string | undefined, error: unknown): never {
  const codes = isConfigError(error) ? error.diagnostics.map(({ code }) => code) : []
  const isUnknown = codes.includes('config/unknown-target') || codes.includes('config/not-found')
  if (word === undefined || !isUnknown || program.args[0] === 'build') throw error
  if (commandNames(program).includes(word)) throw commandNotFirst(word)
  const hint = suggestCommand(program, word)
  throw hint ? usageError('unknown-command', `There is no command or target "${word}".`, hint) : error
}

/** Turns an error of the parser into one of ours. Any other error is given back as it is. */
export function explainParseError(program: Command, error: unknown): unknown {
  if (!(error instanceof CommanderError)) return error
  // A flag before its command is taken for one of `build`.
  const [first = '', ...rest] = program.args
  const flag = first.split('=')[0]
  const owner = program.commands.find(
    (command) =>
      rest.includes(command.name()) && command.options.some(({ long, short }) => flag === long || flag === short),
  )
  if (owner && error.code === 'commander.unknownOption') return commandNotFirst(owner.name())
  const [message, hint = 'modbuild --help lists the commands and flags.'] = error.message.split('\n')
  return usageError('bad-call', message.replace(/^error: /, ''), hint)
}
