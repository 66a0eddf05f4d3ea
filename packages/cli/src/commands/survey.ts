import type { Diagnostic, Survey } from '@modbuild/contract'
import { Builder, type BuilderOptions } from '@modbuild/core'
import { profileOf } from '@modbuild/games'
import { isScanned } from '@modbuild/nwn-checks'

/** Checks every target, so that an answer is that of the files as they are now. Gives a note if it may have gaps. */
export async function surveyProject(options: BuilderOptions, survey: Survey): Promise<Diagnostic[]> {
  const builder = new Builder(options)
  try {
    // Frozen, since a question must not write the lock file. As for a baseline, only what cannot build is an error.
    const targets = options.project.targets.map((target) => target.name)
    const { diagnostics } = await builder.build({
      targets,
      checkOnly: true,
      frozen: true,
      forBaseline: true,
      mostShown: 0,
      survey,
    })
    const gaps: string[] = []
    if (diagnostics.some(({ severity, code }) => severity === 'error' && !code.startsWith('lock/'))) {
      gaps.push('The project has errors, which may hide some places. "modbuild check" lists them.')
    }
    const { id, title, saintsRow } = profileOf(options.project.settings)
    if (!isScanned(id) && !saintsRow) gaps.push(`What the GFF files and tables of ${title} name is not followed.`)
    return gaps.map((message): Diagnostic => ({ severity: 'info', code: 'refs/incomplete', message }))
  } finally {
    builder.close()
  }
}
