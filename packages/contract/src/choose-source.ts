import type { Diagnostic } from './diagnostic.ts'
import type { TaskContext } from './plugin.ts'

/** The finding for two sources that stand for one resource. */
export function duplicateSource(resource: string, winner: string, loser: string, isError: boolean): Diagnostic {
  return {
    severity: isError ? 'error' : 'warning',
    code: 'source/duplicate',
    message: `${winner} and ${loser} both give ${resource}.${isError ? '' : ' The first is used.'}`,
    hint: 'Folders mean nothing inside a game. Rename, delete or exclude one of the two.',
    file: loser,
    related: [{ file: winner, message: 'This is the other source.' }],
  }
}

/**
 * For a rule that gathers: picks one of several sources that each stand for a whole resource, and reports the others
 * as the engine does. One that `givesWay` loses to any that does not, and is never an error.
 */
export function chooseSource(
  context: TaskContext,
  resource: string,
  paths: readonly string[],
  givesWay: (path: string) => boolean,
): string | undefined {
  if (paths.length < 2) return paths[0]
  const chosen = paths.find((path: string): boolean => !givesWay(path)) ?? paths[0]
  for (const file of paths.filter((path: string): boolean => path !== chosen)) {
    context.report(
      duplicateSource(resource, chosen, file, context.setting('onDuplicate') === 'error' && !givesWay(file)),
    )
  }
  return chosen
}
