import { resolve } from 'node:path'
import { projectPath } from '@modbuild/files'
import type { FilesReport } from '@modbuild/workflows/convert'
import type { Status, UnpackFlags, UnpackResult } from '@modbuild/workflows/unpack'
import { examples, withSourceFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { NO_TASKS } from '../reporters/reporter.ts'

/** More lines of one kind would only scroll the rest away. */
const MAX_LISTED = 30

/** `tail` is more lines for people. */
export function reportUnpack(
  { setup: { root: cwd }, reporter }: Invocation,
  result: UnpackResult | FilesReport,
  tail: string[] = [],
): ExitCode {
  if (!('outcomes' in result)) return reporter.finish(result)
  const shown = (path: string): string => projectPath(cwd, resolve(result.root, path))
  const pathsOf = (...statuses: Status[]): string[] =>
    result.outcomes.filter(({ status }) => statuses.includes(status)).map(({ path }) => shown(path))
  const diagnostics = result.diagnostics.map((each) => ({ ...each, file: each.file && shown(each.file) }))
  const [created, updated, removed] = [pathsOf('created'), pathsOf('updated'), result.removed.map(shown)]
  const kept = pathsOf('conflict', 'clash', 'stale', 'unknown', 'ahead', 'deleted', 'omitted', 'derived', 'failed')
  const merged = pathsOf('merged')
  const backup = result.backup && shown(result.backup)
  const unchanged = pathsOf('unchanged').length

  const list = (done: string, planned: string, paths: readonly string[]): string[] => [
    ...paths.slice(0, MAX_LISTED).map((path) => `${result.dryRun ? `Would ${planned}` : done} ${path}`),
    ...(paths.length > MAX_LISTED ? [`… and ${paths.length - MAX_LISTED} more. --reporter json lists them all.`] : []),
  ]
  const tally = [`${created.length} new`, `${updated.length} updated`, `${unchanged} unchanged`]
  if (merged.length > 0) tally.push(`${merged.length} merged`)
  if (removed.length > 0) tally.push(`${removed.length} deleted`)
  if (kept.length > 0) tally.push(`${kept.length} differing but kept`)
  if (result.passedOver.length > 0) tally.push(`${result.passedOver.length} compiled or generated, and passed over`)
  if (result.sameAsGame.length > 0) tally.push(`${result.sameAsGame.length} the same as the game's, and passed over`)
  const lines = [
    ...list('Created', 'create', created),
    ...list('Updated', 'update', updated),
    ...list('Merged', 'merge', merged),
    ...list('Deleted', 'delete', removed),
    `${result.dryRun ? 'Nothing was written' : 'Unpacked'}: ${tally.join(', ')}.`,
    ...(backup ? [`The old versions are in ${backup}.`] : []),
    ...tail,
  ]
  const outputs = result.dryRun ? [] : [...created, ...updated, ...merged]
  const facts = { tasks: NO_TASKS, outputs, created, updated, merged, removed, kept, unchanged, backup }
  return reporter.answer(facts, lines, diagnostics)
}

async function unpack(call: Invocation, archive: string, flags: UnpackFlags): Promise<ExitCode> {
  return reportUnpack(call, await (await import('@modbuild/workflows/unpack')).unpack(call.setup, archive, flags))
}

export const defineUnpack: CommandDefinition = (program, dispatch): void => {
  withSourceFlags(program.command('unpack'))
    .description("turn an archive or a mod's folder back into sources")
    .argument('<archive>')
    .option('--to <dir>', 'unpack into this folder, not into the project')
    .option('--target <name>', "the target that the archive belongs to (default: by the archive's name)")
    .option('--force', 'also replace sources that were edited since the last build')
    .option('--prune', 'delete the sources that the archive no longer has')
    .option('--no-prune', "keep them, whatever nasher's removeDeleted says")
    .option('--whole', "write Saints Row's files whole, and not as patches to the game's")
    .option('--dry-run', 'say what would change, and write nothing')
    .addHelpText(...examples('unpack ~/nwn/modules/lantern.mod', 'unpack old.hak --to old --format json'))
    .action(dispatch(unpack))
}
