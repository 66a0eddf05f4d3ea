import { join } from 'node:path'
import { DiagnosticList } from '@modbuild/contract'
import { checkCodes } from '../check-codes.ts'
import { settle } from '../config-error.ts'
import { readConfigText } from '../config-text.ts'
import { CHECKS_FILE } from '../find-config.ts'
import type { LoadedConfig, LoadOptions } from '../loaded.ts'
import { checkSettings } from '../native-project.ts'
import type { RawConfig } from '../raw-config.ts'
import { readYaml } from '../read-yaml.ts'
import type { Config } from '../types.ts'
import { validateConfig } from '../validate.ts'

/** The file holds what stands under `checks` in a config of our own, so it is checked as a part of one. */
export function readChecksFile(root: string): { config: Config; raw: RawConfig } {
  const file = readYaml(readConfigText(join(root, CHECKS_FILE), root))
  const given = file.value ?? {}
  // People copy the key along with its value.
  const hasKey = Object.keys(given).join() === 'checks'
  const raw: RawConfig = {
    ...file,
    value: { ...(hasKey ? given : { checks: given }), targets: { any: { sources: 'src' } } },
    locate: (path, part) => file.locate(hasKey ? path : path.slice(1), part),
  }
  return { config: validateConfig(raw), raw }
}

export function withChecksFile(loaded: LoadedConfig, { packageRoot }: LoadOptions): LoadedConfig {
  const { project, diagnostics, files, sharedFiles = [] } = loaded
  const { config, raw } = readChecksFile(project.root)
  const findings = new DiagnosticList()
  if (packageRoot !== undefined) checkCodes(config, packageRoot, raw.locate, findings)
  return {
    ...loaded,
    project: { ...project, settings: { ...project.settings, checks: checkSettings(config.checks ?? {}) } },
    diagnostics: [...diagnostics, ...(raw.warnings ?? []), ...settle(findings)],
    files: [...files, ...raw.files],
    sharedFiles: [...sharedFiles, ...raw.files],
  }
}
