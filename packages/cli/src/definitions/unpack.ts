import { type Command, Option } from 'commander'
import { type Dispatch, examples } from '../program.ts'

export function withSourceFlags(command: Command): Command {
  return command
    .addOption(new Option('--format <form>', 'the form of new GFF sources').choices(['xml', 'json', 'nwnt']))
    .option('--encoding <name>', "the code page of the game's text, such as windows-1251")
}

export function defineUnpack(program: Command, dispatch: Dispatch): void {
  withSourceFlags(program.command('unpack'))
    .description('turn an archive or a module folder back into sources')
    .argument('<archive>')
    .option('--to <dir>', 'unpack into this folder, not into the project')
    .option('--target <name>', "the target that the archive belongs to (default: by the archive's name)")
    .option('--force', 'also replace sources that were edited since the last build')
    .option('--prune', 'delete the sources that the archive no longer has')
    .option('--no-prune', "keep them, whatever nasher's removeDeleted says")
    .option('--dry-run', 'say what would change, and write nothing')
    .addHelpText('after', examples('unpack ~/nwn/modules/lantern.mod', 'unpack old.hak --to old --format json'))
    .action((archive: string, flags) =>
      dispatch(async (call) => (await import('../commands/unpack.ts')).unpack(call, archive, flags)),
    )
}
