import { usageError } from '@modbuild/contract'
import { GAME_IDS } from '@modbuild/games'
import { type Command, InvalidArgumentError, Option } from 'commander'
import { defineGffCommands } from './definitions/gff.ts'
import { defineGraph } from './definitions/graph.ts'
import { defineInit } from './definitions/init.ts'
import { defineRefs } from './definitions/refs.ts'
import { defineRelease } from './definitions/release.ts'
import { defineScriptCommands } from './definitions/scripts.ts'
import { defineSyncInstances } from './definitions/sync-instances.ts'
import { defineTableCommands } from './definitions/tables.ts'
import { defineUnpack } from './definitions/unpack.ts'
import { defineWatch } from './definitions/watch.ts'
import { expandHomePaths } from './home-paths.ts'
import type { ExitCode, Invocation } from './invocation.ts'
import { REPORTER_NAMES } from './reporters/reporter.ts'
import { blameCommand, suggestCommand } from './slips.ts'
import { VERSION } from './version.ts'

/** Runs a command's body, once the shared flags are known. */
export type Dispatch = (body: (invocation: Invocation) => Promise<ExitCode>) => Promise<void>

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value]
}

function parseJobs(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text)
  throw new InvalidArgumentError('It must be a number from 1 to 999.')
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

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  modbuild ${line}`.trimEnd()).join('\n')}`
}

/** The command line. Each command's code is loaded only when it runs. */
export function defineProgram(program: Command, dispatch: Dispatch): void {
  program
    .name('modbuild')
    .description('Builds game mods from the text files in a repository.')
    .version(VERSION)
    .configureHelp({ showGlobalOptions: true })
    .hook('preAction', expandHomePaths)
    .option('-C <dir>', 'run as if started in this folder')
    .addOption(new Option('--game <id>', "the game, in place of the config's").choices(GAME_IDS))
    .option('--game-data <path>', 'an install, an archive or a folder of loose files; may be repeated', collect)
    .option('--codebooks <path>', 'a codebook file for Wwise sounds, or a folder of them; may be repeated', collect)
    .option('--user-dir <dir>', "the game's user folder, which holds hak/")
    .option('--cache-dir <dir>', 'where to keep the cache (default: .modbuild in the project)')
    .option('--no-cache', 'neither read nor write a cache')
    .option('--remote-cache <url>', 'also share results through this HTTP cache')
    .option('--no-remote-cache', 'do not use the remote cache of the config or the environment')
    .option('--remote-read-only', 'read from the remote cache, and write nothing to it')
    .option('--jobs <n>', 'how many threads to use (default: one for each core, up to 8)', parseJobs)
    .option('--keep-going', 'pack what did build, even if something failed')
    .option('--frozen', 'fail if modbuild.lock.yaml would have to change, as in CI')
    .option('--strict', 'treat warnings as errors')
    .addOption(new Option('--reporter <name>', 'how to print results').choices(REPORTER_NAMES).default('pretty'))
    .addHelpText('after', examples('', 'check --strict', 'why goblin.utc', 'help compile'))

  withScriptFlags(program.command('build', { isDefault: true }))
    .description('build targets, with all checks (the default command)')
    .argument('[target...]')
    .option('--out <dir>', 'write the outputs here')
    .addHelpText('after', examples('build', 'build hak module --out /tmp/test', 'build --game-data ~/nwserver'))
    .action((words: string[], flags) =>
      dispatch(async (call) => {
        const { build } = await import('./commands/build.ts')
        return build(call, words, flags).catch((error: unknown) => blameCommand(program, words[0], error))
      }),
    )

  withScriptFlags(program.command('check'))
    .description('run every check, and write no outputs')
    .argument('[target...]')
    .option('--baseline', "record today's findings, so that only new ones are shown from now on")
    .addHelpText('after', examples('check', 'check --strict --reporter github', 'check --baseline'))
    .action((words: string[], flags) =>
      dispatch(async (call) =>
        flags.baseline
          ? (await import('./commands/baseline.ts')).baseline(call, words, flags)
          : (await import('./commands/build.ts')).build(call, words, { ...flags, checkOnly: true }),
      ),
    )

  defineWatch(program, dispatch)
  defineRelease(program, dispatch)

  withScriptFlags(program.command('compile'))
    .description('compile scripts to .ncs, without a project')
    .argument('<path...>', '.nss files, or folders of them')
    .requiredOption('--out <dir>', 'write the .ncs files here')
    .option('--include <dir>', 'also look for includes here; may be repeated', collect)
    .option('--encoding <name>', "the code page of the game's text, such as windows-1251")
    .addOption(new Option('--dialect <name>', 'nwnsc accepts what nwnsc -e does').choices(['official', 'nwnsc']))
    .addHelpText('after', examples('compile src --out bin', 'compile on_enter.nss --out . --include lib --debug'))
    .action((paths: string[], flags) =>
      dispatch(async (call) => (await import('./commands/compile.ts')).compile(call, paths, flags)),
    )

  program
    .command('convert')
    .description('convert one file; the two names choose the formats')
    .argument('<in>')
    .argument('<out>')
    .option('--encoding <name>', "the code page of the game's text, such as windows-1251")
    .option('--mono', 'mix a sound down to one channel')
    .option('--bit-rate <kbps>', 'of the MP3 in an .mp3 or .bmu (default: 96 for mono, 160 for stereo)')
    .option('--sound <id>', 'which sound of a Wwise bank')
    .addHelpText('after', examples('convert goblin.utc goblin.utc.xml', 'convert goblin.utc.json goblin.utc'))
    .action((from: string, to: string, flags) =>
      dispatch(async (call) => (await import('./commands/convert.ts')).convert(call, from, to, flags)),
    )

  program
    .command('inspect')
    .description("show what a file or a module's folder holds")
    .argument('<file>')
    .option('--encoding <name>', "the code page of the game's text, such as windows-1251")
    .addHelpText('after', examples('inspect dist/lantern.mod', 'inspect goblin.utc --reporter json'))
    .action((path: string, flags) =>
      dispatch(async (call) => (await import('./commands/inspect.ts')).inspect(call, path, flags)),
    )

  program
    .command('why')
    .description('say why a source, resource or output was last rebuilt')
    .argument('<name>')
    .addHelpText('after', examples('why on_enter', 'why goblin.utc', 'why lantern.mod'))
    .action((name: string) => dispatch(async (call) => (await import('./commands/why.ts')).why(call, name)))

  defineRefs(program, dispatch)

  program
    .command('doctor')
    .description('show the project, game data and haks that a build would use')
    .addHelpText('after', examples('doctor', 'doctor --game-data ~/nwserver'))
    .action(() => dispatch(async (call) => (await import('./commands/doctor.ts')).doctor(call)))

  defineScriptCommands(program, dispatch)
  defineGraph(program, dispatch)
  defineUnpack(program, dispatch)
  defineInit(program, dispatch)
  defineSyncInstances(program, dispatch)
  defineGffCommands(program, dispatch)
  defineTableCommands(program, dispatch)

  program
    .command('help')
    .description("list the commands, or one command's flags")
    .argument('[command]')
    .addHelpText('after', examples('help', 'help install'))
    .action((name: string | undefined): void => {
      const command = name === undefined ? program : program.commands.find((each) => each.name() === name)
      if (command) command.help()
      const hint = suggestCommand(program, String(name)) ?? '"modbuild help" lists them.'
      throw usageError('unknown-command', `There is no command "${name}".`, hint)
    })
}
