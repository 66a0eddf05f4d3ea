import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { usageError } from '@modbuild/contract'
import type { Setup } from '@modbuild/workspace'
import { Option } from 'commander'
import { examples, levelOption } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { disasm } from './disasm.ts'

type NwnscFlags = Partial<Record<'b' | 'r' | 'i' | 'n' | 'h' | 'm', string> & Record<'e' | 'g' | 'd' | 'w', boolean>>

/** Editors that only want the errors give this to `-r` in place of a file name. */
const SKIP_OUTPUT = 'SKIP_OUTPUT'

/** `compile` under the flags of nwnsc, so that a script which calls that tool needs one word changed. */
async function nwnsc({ setup: given, reporter }: Invocation, words: string[], flags: NwnscFlags): Promise<ExitCode> {
  const gameData = flags.n === undefined ? given.gameData : [...(given.gameData ?? []), flags.n]
  const game = given.game ?? (flags.m === '1.69' ? 'nwn' : undefined)
  const setup: Setup = { ...given, game, gameData, userDir: flags.h ?? given.userDir, debug: flags.g }
  const include = (flags.i ?? '')
    .split(';')
    .filter((folder) => folder !== '' && existsSync(resolve(setup.root, folder)))
  const expand = (await import('@modbuild/workflows/scripts')).expandWord
  const paths = words.flatMap((word) => expand(setup, word, flags.d ? '.ncs' : '.nss'))
  if (flags.d) {
    let code: ExitCode = 0
    for (const path of paths) code = (await disasm({ setup, reporter }, path, { include })) || code
    return code
  }
  const file = flags.r === SKIP_OUTPUT ? null : flags.r
  if (file && paths.length > 1) throw usageError('one-output', '-r names one output, so it takes one script.')
  const options = { file, folder: flags.b, include, dialect: flags.e ? 'nwnsc' : undefined }
  const report = await (await import('@modbuild/workflows/scripts')).compileBeside(setup, paths, options)
  const diagnostics = report.diagnostics.filter(
    ({ severity, code }) => !flags.w || severity === 'error' || code.endsWith('/backed-up'),
  )
  return reporter.finish({ ...report, diagnostics })
}

export const defineNwnsc: CommandDefinition = (program, dispatch): void => {
  const joinFolders = (text: string, earlier: string = ''): string => `${earlier};${text}`
  const command = program
    .command('nwnsc')
    .description("compile scripts, with nwnsc's flags")
    .helpOption('--help')
    .argument('<file...>')
    .option('-b <dir>', 'write the outputs here, and not beside their sources')
    .option('-r <file>', 'write the one output here; SKIP_OUTPUT only checks')
    .option('-i <dirs>', 'look for includes and nwscript.nss in these folders, with ; between', joinFolders)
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
    .addHelpText(...examples('nwnsc on_enter.nss', 'nwnsc -e -i "lib;base" -b bin src/*.nss'))
    .action(dispatch(nwnsc))
  for (const flag of ['-c', '-j', '-l', '-o', '-q', '-s', '-y', '-x <prefix>'])
    command.addOption(new Option(flag).hideHelp())
}
