import { fileNameOf, type Task, type TaskContext } from '@modbuild/contract'
import { checkScreen } from './check.ts'
import { checkArguments, checkDefinitions, referToResources, scriptCallsIn } from './links.ts'
import { readScreen } from './reader.ts'
import { Findings, isScreen, namesIn } from './screen.ts'

export async function runScreen(context: TaskContext, path: string, names: Task<string[]>): Promise<void> {
  const screen = readScreen(context.read(path).bytes)
  if (!isScreen(screen)) return
  for (const diagnostic of checkScreen(screen, fileNameOf(path))) context.report(diagnostic)
  const calls = scriptCallsIn(screen)
  referToResources(context, screen, calls)
  const findings = new Findings(screen.source)
  await checkArguments(context, calls, findings)
  await checkDefinitions(context, screen, names, findings)
  for (const diagnostic of findings.all) context.report(diagnostic)
}

export function runNames(context: TaskContext, path: string): string[] {
  return [...namesIn(readScreen(context.read(path).bytes))].sort()
}
