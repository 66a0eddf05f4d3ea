import { type Diagnostic, type Disk, hardenIf, type Project, tidyDiagnostics } from '@modbuild/contract'
import { acceptor, readBaseline } from './baseline.ts'
import { type CheckSettings, type Level, levelsFrom } from './severities.ts'
import { silencer } from './silence.ts'

export interface TriageOptions {
  readonly strict?: boolean
  /** Hide nothing that the baseline has, and give all that it could hold as warnings. */
  readonly forBaseline?: boolean
}

/** Decides what each finding counts as: by the config, then comments, then the baseline, then `--strict`. */
export class Triage {
  readonly #options: TriageOptions
  readonly #levelOf: (finding: Diagnostic) => Level
  readonly #newAcceptor: () => (finding: Diagnostic) => boolean

  constructor({ root, settings }: Project, disk: Disk, options: TriageOptions) {
    this.#options = options
    this.#levelOf = levelsFrom(root, (settings.checks ?? {}) as CheckSettings)
    const baseline = options.forBaseline ? new Map() : readBaseline(root, disk)
    this.#newAcceptor = () => acceptor(baseline, root, disk)
  }

  /**
   * For one target. An error from building stays whatever anyone says, since something is missing from the output;
   * one from linking is a judgement, and can be waived like a warning.
   */
  apply(built: readonly Diagnostic[], linked: readonly Diagnostic[], read: (file: string) => Buffer): Diagnostic[] {
    const { strict, forBaseline } = this.#options
    const kept = built.filter(({ severity }) => severity === 'error')
    const isSilenced = silencer(read)
    const isAccepted = this.#newAcceptor()
    for (const finding of tidyDiagnostics([...built.filter(({ severity }) => severity !== 'error'), ...linked])) {
      const level = this.#levelOf(finding)
      if (level === 'off' || isSilenced(finding) || isAccepted(finding)) continue
      const severity = forBaseline && level === 'error' ? 'warning' : level
      kept.push(severity === finding.severity ? finding : { ...finding, severity })
    }
    return hardenIf(strict && !forBaseline, kept)
  }
}
