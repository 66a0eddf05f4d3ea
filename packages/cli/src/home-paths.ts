import { homedir } from 'node:os'
import type { Command } from 'commander'

const PATH_FLAG = /[<[](dir|path|file|old)[>\]]/
const PATH_ARGUMENT = /^(archive|dir|file|in|out|path|script)$/

function withHome(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withHome)
  return typeof value === 'string' ? value.replace(/^~(?=$|[/\\])/, homedir) : value
}

/**
 * Puts the home folder in place of the `~` that starts a path. Windows' shells leave it as it is, and so do the others
 * in quotes and after `--flag=`; an install would then make a folder named `~`.
 */
export function expandHomePaths(program: Command, command: Command): void {
  for (const owner of [program, command]) {
    for (const option of owner.options.filter(({ flags }) => PATH_FLAG.test(flags))) {
      const key = option.attributeName()
      if (owner.getOptionValueSource(key) !== 'cli') continue
      owner.setOptionValueWithSource(key, withHome(owner.getOptionValue(key)), 'cli')
    }
  }
  for (const [index, argument] of command.registeredArguments.entries()) {
    if (PATH_ARGUMENT.test(argument.name())) command.processedArgs[index] = withHome(command.processedArgs[index])
  }
}
