import { usageError } from '@modbuild/contract'
import { GAME_IDS } from '@modbuild/games'
import { VERSION } from '@modbuild/workspace'
import { type Command, Option } from 'commander'
import { defineBuild } from './commands/build.ts'
import { defineCache } from './commands/cache.ts'
import { defineCi } from './commands/ci.ts'
import { defineCompile } from './commands/compile.ts'
import { defineConvert } from './commands/convert.ts'
import { defineDiff } from './commands/diff.ts'
import { defineDisasm } from './commands/disasm.ts'
import { defineDoctor } from './commands/doctor.ts'
import { defineFmt } from './commands/fmt.ts'
import { defineGraph } from './commands/graph.ts'
import { defineIndex } from './commands/index-data.ts'
import { defineInit } from './commands/init.ts'
import { defineInspect } from './commands/inspect.ts'
import { defineInstall } from './commands/install.ts'
import { defineLaunch } from './commands/launch.ts'
import { defineLsp } from './commands/lsp.ts'
import { defineMerge } from './commands/merge.ts'
import { defineNwnsc } from './commands/nwnsc.ts'
import { defineEdit, defineQuery } from './commands/query.ts'
import { defineRefs } from './commands/refs.ts'
import { defineRelease } from './commands/release.ts'
import { defineRename } from './commands/rename.ts'
import { defineRun } from './commands/run.ts'
import { defineSyncInstances } from './commands/sync-instances.ts'
import { defineTest } from './commands/test.ts'
import { defineTranslate } from './commands/translate.ts'
import { defineUnpack } from './commands/unpack.ts'
import { defineWatch } from './commands/watch.ts'
import { defineWhy } from './commands/why.ts'
import { defineXoreosTools } from './commands/xoreos-tools.ts'
import { collect, examples, upTo999 } from './flags.ts'
import { expandHomePaths } from './home-paths.ts'
import type { Dispatch } from './invocation.ts'
import { REPORTER_NAMES } from './reporters/reporter.ts'
import { suggestCommand } from './wrong-calls.ts'

/** The help lists them in this order. */
const COMMANDS = [
  defineBuild,
  defineWatch,
  defineInstall,
  defineLaunch,
  defineCache,
  defineRelease,
  defineCompile,
  defineFmt,
  defineConvert,
  defineInspect,
  defineDiff,
  defineMerge,
  defineWhy,
  defineRefs,
  defineRename,
  defineQuery,
  defineEdit,
  defineTranslate,
  defineDoctor,
  defineLsp,
  defineTest,
  defineRun,
  defineDisasm,
  defineNwnsc,
  defineGraph,
  defineIndex,
  defineUnpack,
  defineInit,
  defineCi,
  defineSyncInstances,
  defineXoreosTools,
]

/** Defines the flags that all commands take, and then the commands. */
export function defineProgram(program: Command, dispatch: Dispatch): void {
  program
    .name('modbuild')
    .description('Builds game mods from the text files in a repository.')
    .version(VERSION)
    .configureHelp({ showGlobalOptions: true })
    .hook('preAction', expandHomePaths)
    .option('-C <dir>', 'run as if started in this folder')
    .addOption(new Option('--game <id>', "the game, in place of the config's").choices(GAME_IDS))
    .option(
      '--game-data <path>',
      'an install, an archive, a folder of loose files or URL#sha256=HASH; may be repeated',
      collect,
    )
    .option('--codebooks <path>', 'a codebook file for Wwise sounds, or a folder of them; may be repeated', collect)
    .option('--user-dir <dir>', "the game's user folder, which holds hak/")
    .option('--cache-dir <dir>', 'where to keep the cache (default: .modbuild in the project)')
    .option('--no-cache', 'neither read nor write a cache')
    .option('--remote-cache <url>', 'also share results through this HTTP cache')
    .option('--no-remote-cache', 'do not use the remote cache of the config or the environment')
    .option('--remote-read-only', 'read from the remote cache, and write nothing to it')
    .option('--jobs <n>', 'how many threads to use (default: one for each core, up to 8)', upTo999)
    .option('--keep-going', 'pack what did build, even if something failed')
    .option('--frozen', 'fail if modbuild.lock.yaml would have to change, as in CI')
    .option('--strict', 'treat warnings as errors')
    .addOption(new Option('--reporter <name>', 'how to print results').choices(REPORTER_NAMES).default('pretty'))
    .addHelpText(...examples('', 'check --strict', 'why goblin.utc', 'help compile'))

  for (const define of COMMANDS) define(program, dispatch)

  program
    .command('help')
    .description("list the commands, or one command's flags")
    .argument('[command]')
    .addHelpText(...examples('help', 'help install'))
    .action((name: string | undefined): void => {
      const command = name === undefined ? program : program.commands.find((each) => each.name() === name)
      if (command) command.help()
      const hint = suggestCommand(program, String(name)) ?? '"modbuild help" lists them.'
      throw usageError('unknown-command', `There is no command "${name}".`, hint)
    })
}
