// Tries `merge` on real material: on the merges in a history, and on random edits to a mod's areas and dialogs.
import { Command } from 'commander'
import { tryRandomEdits } from './merges/random-trials.ts'
import { replayMerges } from './merges/replay.ts'

const program = new Command('merge-trials').description(
  'Tries the merge driver on real files. It exits with 1 if a result is wrong.',
)
program
  .command('replay')
  .description(
    'merges again each GFF source that both parents of a merge commit have changed, and prints what conflicts',
  )
  .argument('<clone...>')
  .option('--list <file>', 'replay only the rows of this TSV, which has the columns merge, path, base, ours and theirs')
  .option('--out <folder>', 'keep the versions and the result of each merge that conflicts or is wrong')
  .action(replayMerges)
program
  .command('random')
  .description('makes independent edits to two copies of each area and dialog, and expects both in the merge')
  .argument('<folder...>')
  .option('--every <n>', 'take only every n-th file', Number, 1)
  .action(tryRandomEdits)
program.parse()
