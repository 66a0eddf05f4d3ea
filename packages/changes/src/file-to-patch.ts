import type { DiagnosticList, SourceFile, TaskContext } from '@modbuild/contract'

/** Gives the file beneath the target that a patch changes. If there is none, it reports that with `code`. */
export async function fileToPatch(
  context: TaskContext,
  resource: string,
  patchPath: string,
  code: string,
  findings: DiagnosticList,
): Promise<SourceFile | undefined> {
  // If a used target could not build it, that target has said why.
  if (context.find(resource, { beneath: true }) !== undefined) return context.resource(resource, { beneath: true })
  const message = `There is no ${resource} to patch: not in this target, one that it uses, a hak or the game's data`
  const hint = 'Point --game-data at the game. If this file is whole, leave ".patch" out of its name.'
  findings.error(code, message, { file: patchPath, fromGame: resource }, hint)
  return undefined
}
