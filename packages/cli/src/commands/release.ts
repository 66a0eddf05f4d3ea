import { count } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { ReleaseFlags, ReleaseReport } from '@modbuild/workflows/release'
import type { Command } from 'commander'
import { tunedForBatch } from '../batch-tuning.ts'
import { examples, upTo999, withScriptFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'
import { NO_TASKS } from '../reporters/reporter.ts'

function describe({ plan, root, tests, changes, nwsync, files }: ReleaseReport, since = ''): string[] {
  const lines: string[] = []
  if (changes) {
    lines.push(`Since ${since}, ${count(changes.length, 'resource')} changed${changes.length > 0 ? ':' : '.'}`)
    for (const { change, name, place } of changes) lines.push(`  ${change.padEnd(7)} ${name} (${place})`)
  }
  if (!files) return [...lines, 'Nothing was released.']
  if (nwsync && plan.nwsync) {
    const extent = `${count(nwsync.resources, 'resource')}, ${count(nwsync.written, 'new file')}`
    lines.push(`NWSync manifest ${nwsync.sha1} is in ${shownPath(plan.nwsync.dir, root)}: ${extent}.`)
  }
  return [
    ...lines,
    `Released ${plan.name} ${plan.version}, ${tests ? `after ${count(tests, 'test')}` : 'which has no tests'}.`,
  ]
}

async function release({ setup, reporter }: Invocation, words: string[], flags: ReleaseFlags): Promise<ExitCode> {
  const run = (await import('@modbuild/workflows/release')).release
  const report = await tunedForBatch(() => run(setup, words, flags))
  const { root, plan, diagnostics, tasks = NO_TASKS, tests, changes, nwsync, files = [] } = report
  const outputs = files.map((path) => projectPath(root, path))
  if (reporter.name === 'json') {
    return reporter.answer(
      { tasks, outputs, name: plan.name, version: plan.version, tests, changes, nwsync },
      [],
      diagnostics,
    )
  }
  const code = reporter.finish({ diagnostics, tasks, outputs, root })
  if (!reporter.isOneDocument) reporter.answer({}, describe(report, flags.since))
  return code
}

export const defineRelease: CommandDefinition = (program, dispatch): void => {
  withScriptFlags(program.command('release'))
    .description('check, test, and write archives, a zip and checksums that anyone can reproduce')
    .argument('[target...]')
    .option('--version <version>', "the release's version (default: from the git tag)")
    .option('--out <dir>', 'write the release here (default: dist/release)')
    .option('--since <old>', "list what changed since a release's folder, manifest, zip, archive or git tag")
    .option('--nwsync <dir>', 'also add the haks and the talk table to this NWSync repository')
    .option('--nwsync-module', 'serve the module itself too, for single players; never for a persistent world')
    .option('--nwsync-uuid <uuid>', "the module's lasting UUID, if module.ifo has none")
    .option('--nwsync-file-limit <MiB>', 'the largest resource to serve (default: 64)', upTo999)
    .addHelpText(...examples('release', 'release --version 1.2.0 --since v1.1.0', 'release --nwsync dist/nwsync'))
    .action(dispatch(release))
}

/**
 * The program takes `--version` for its own wherever it stands, but lets `--version=1.2.0` pass to the command. So
 * after `release`, the flag is joined to its value.
 */
export function joinReleaseVersion(program: Command, argv: readonly string[]): readonly string[] {
  const takesValue = (word: string): boolean =>
    program.options.some(({ required, short, long }) => required && (word === short || word === long))
  let at = 0
  while (argv[at]?.startsWith('-')) at += takesValue(argv[at]) ? 2 : 1
  if (argv[at] !== 'release') return argv
  const joined = [...argv]
  for (; at < joined.length; at++) {
    if (joined[at] === '--version') joined.splice(at, 2, `--version=${joined[at + 1] ?? ''}`)
  }
  return joined
}
