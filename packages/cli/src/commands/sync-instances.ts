import { count, firstFew, hasErrors } from '@modbuild/contract'
import type { AreaComparison, ChoiceFlags } from '@modbuild/workflows/sync'
import { addList, examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { changedValues } from '../reporters/source-changes.ts'

function changeLines(changes: AreaComparison['changes']): string[] {
  return changes.flatMap(({ file, object, tag, blueprint, field, from, to, removed = [], added = [] }, index) => {
    const isNewFile = changes[index - 1]?.file !== file
    return [
      ...(isNewFile ? [file] : []),
      ...(isNewFile || changes[index - 1].object !== object ? [`  ${object} "${tag}", from ${blueprint}`] : []),
      `    ${field}: ${changedValues(from ?? '(absent)', to)}`,
      ...removed.map((item) => `      - ${item}`),
      ...added.map((item) => `      + ${item}`),
    ]
  })
}

function summaryLines({ changes, compared, withoutBlueprint }: AreaComparison): string[] {
  const others = [...withoutBlueprint.values()].reduce((sum, number) => sum + number, 0)
  const passedOver = others > 0 ? `, and passed over ${others} whose blueprint the project lacks` : ''
  const extent = `Compared ${count(compared, 'object')}${passedOver}.`
  if (changes.length === 0) return [extent, 'Nothing to change.']
  const byField = new Map<string, number>()
  for (const { field } of changes) byField.set(field, (byField.get(field) ?? 0) + 1)
  const commonest = [...byField].sort((a, b) => b[1] - a[1]).map((entry) => entry.join(' '))
  const objects = new Set(changes.map(({ file, object }) => file + object)).size
  const files = new Set(changes.map(({ file }) => file)).size
  const total = `${count(changes.length, 'change')} to ${count(objects, 'object')} in ${count(files, 'file')}.`
  return ['', `By field: ${firstFew(commonest)}`, extent, total]
}

async function syncInstances(
  { setup, reporter }: Invocation,
  words: string[],
  flags: ChoiceFlags & { write?: boolean },
): Promise<ExitCode> {
  const { comparison, written, backup, diagnostics } = await (await import('@modbuild/workflows/sync')).syncInstances(
    setup,
    words,
    flags,
  )
  const { changes, compared } = comparison
  const lines = [...changeLines(changes), ...summaryLines(comparison)]
  if (written.length > 0) lines.push(`Wrote ${count(written.length, 'file')}. The old versions are in ${backup}.`)
  else if (flags.write && hasErrors(diagnostics)) lines.push('Nothing was written, because of the errors.')
  else if (changes.length > 0)
    lines.push(`Nothing was written. To write, add ${flags.fields ? '' : '--fields and '}--write.`)
  return reporter.answer({ compared, changes, written, backup }, lines, diagnostics)
}

export const defineSyncInstances: CommandDefinition = (program, dispatch): void => {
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
      ...examples('sync-instances', 'sync-instances --blueprints goblin --fields "Script*,Conversation" --write'),
    )
    .action(dispatch(syncInstances))
}
