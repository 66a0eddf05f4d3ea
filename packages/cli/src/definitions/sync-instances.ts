import type { Command } from 'commander'
import { type Dispatch, examples } from '../program.ts'

/** A comma inside braces belongs to a pattern. */
function addList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/,(?![^{]*\})/).map((word) => word.trim())].filter((word) => word !== '')
}

export function defineSyncInstances(program: Command, dispatch: Dispatch): void {
  program
    .command('sync-instances')
    .description('update the objects placed in areas from their blueprints')
    .argument('[target...]')
    .option('--fields <labels>', 'the fields to copy, with commas between; "*" and "?" are wildcards', addList)
    .option('--except <labels>', 'fields to leave as they are', addList)
    .option('--blueprints <names>', 'only objects of these blueprints', addList)
    .option('--types <types>', 'only these types of object, such as creature,placeable', addList)
    .option('--areas <names>', 'only these areas', addList)
    .option('--write', 'change the sources; without it the changes are only shown')
    .addHelpText(
      'after',
      examples('sync-instances', 'sync-instances --blueprints goblin --fields "Script*,Conversation" --write'),
    )
    .action((words: string[], flags) =>
      dispatch(async (call) => (await import('../commands/sync-instances.ts')).syncInstances(call, words, flags)),
    )
}
