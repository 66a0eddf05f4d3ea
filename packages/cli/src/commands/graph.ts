import { basename, resolve } from 'node:path'
import { usageError } from '@modbuild/contract'
import { GraphBuilder, graphPage, isChecked, sizesByType } from '@modbuild/nwn-checks'
import type { ExitCode, Invocation } from '../invocation.ts'
import { openProject } from '../open-project.ts'
import { guardOutputs } from '../output-guard.ts'
import { shownPath } from '../reporters/pretty.ts'
import { surveyProject } from './survey.ts'

export async function graph(invocation: Invocation, flags: { unused?: boolean; html?: string }): Promise<ExitCode> {
  const { options } = await openProject(invocation)
  const { root, settings } = options.project
  if (flags.unused && !isChecked(settings.game)) {
    throw usageError('unused-game', '--unused knows only how the files of nwn-ee and nwn name each other.')
  }
  if (flags.html !== undefined && !/\.html?$/i.test(flags.html)) {
    throw usageError('html-name', `The page's name must end in .html, and "${flags.html}" does not.`)
  }
  const builder = new GraphBuilder()
  const notes = await surveyProject(options, { visit: builder.add })
  const nodes = builder.finish()
  const types = sizesByType(nodes)
  const unused = nodes.filter((node) => node.isUnused).map(({ name, file }) => ({ name, file }))

  const lines: string[] = []
  if (flags.unused) {
    for (const { file = '' } of unused) lines.push(shownPath(file, root))
    lines.push(`Named by nothing: ${unused.length}. A name that a script puts together as it runs cannot be seen.`)
  } else if (flags.html === undefined) {
    const row = (type: string, count: unknown, size: unknown): string =>
      `${type.padEnd(10)} ${String(count).padStart(7)} ${String(size).padStart(12)}`
    lines.push(row('type', 'files', 'bytes'), ...types.map(({ type, count, size }) => row(type, count, size)))
  }
  if (flags.html !== undefined) {
    const path = resolve(invocation.cwd, flags.html)
    const guard = await guardOutputs(invocation, [path])
    guard.write(path, Buffer.from(graphPage(basename(root), nodes)))
    notes.push(...guard.diagnostics())
    lines.push(`Wrote ${shownPath(path, root)}`)
  }
  invocation.reporter.answer(flags.unused ? { unused } : flags.html ? { types } : { types, nodes }, lines, notes)
  return 0
}
