import { type Diagnostic, DiagnosticList, fileNameOf, type LinkContext } from '@modbuild/contract'
import type { FormatOptions } from '@modbuild/games'
import { checkVariant } from './check.ts'
import { type DataFile, readVariants } from './folder.ts'
import { INSTRUCTIONS_FILE } from './instructions/model.ts'

/** Checks a target of loose files that is meant for an installer, against the changes.ini among its sources. */
export function checkTarget(context: LinkContext): void {
  const { settings, target, project } = context
  if (settings.format !== undefined) return
  const find = (path: string): DataFile | undefined => {
    const name = fileNameOf(path)
    const source = context.sourceOf(name)
    const bytes = (): Buffer => context.resource(name)?.bytes ?? Buffer.alloc(0)
    return source?.target.name === target.name ? { path: source.paths[0], size: 0, read: bytes } : undefined
  }
  if (find(INSTRUCTIONS_FILE)) {
    // Such a target builds whatever its changes.ini says, and some of the files that it names may be added later.
    const findings = new DiagnosticList((fault: Diagnostic): void => context.report({ ...fault, severity: 'warning' }))
    const options = { game: settings.game, encoding: settings.encoding } as FormatOptions
    for (const variant of readVariants(find, options, findings)) checkVariant(variant, options, findings)
  } else if (context.sources.some(({ paths }) => paths.some((path) => /\.patch\.\w+$/i.test(path)))) {
    context.report({
      severity: 'warning',
      code: 'installer/no-format',
      message: `"${target.name}" writes no changes.ini: its patches are applied now, with this machine's row numbers`,
      hint: 'Add "format: tslpatcher" to the target to get an installer.',
      file: project.configFile,
    })
  }
}
