import { type Command, InvalidArgumentError } from 'commander'
import { type Dispatch, examples, withScriptFlags } from '../program.ts'

function parseMebibytes(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text)
  throw new InvalidArgumentError('It must be a number from 1 to 999.')
}

export function defineRelease(program: Command, dispatch: Dispatch): void {
  withScriptFlags(program.command('release'))
    .description('check, test, and write archives, a zip and checksums that anyone can reproduce')
    .argument('[target...]')
    .option('--version <version>', "the release's version (default: from the git tag)")
    .option('--out <dir>', 'write the release here (default: dist/release)')
    .option('--since <old>', "list what changed since a release's folder, manifest, zip, archive or git tag")
    .option('--nwsync <dir>', 'also add the haks and the talk table to this NWSync repository')
    .option('--nwsync-module', 'serve the module itself too, for single players; never for a persistent world')
    .option('--nwsync-uuid <uuid>', "the module's lasting UUID, if module.ifo has none")
    .option('--nwsync-file-limit <MiB>', 'the largest resource to serve (default: 15)', parseMebibytes)
    .addHelpText('after', examples('release', 'release --version 1.2.0 --since v1.1.0', 'release --nwsync dist/nwsync'))
    .action((words: string[], flags) =>
      dispatch(async (call) => (await import('../commands/release.ts')).release(call, words, flags)),
    )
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
