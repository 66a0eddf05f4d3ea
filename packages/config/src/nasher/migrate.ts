import { basename, dirname, join } from 'node:path'
import { type Diagnostic, DiagnosticList } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { Document, isMap, isScalar } from 'yaml'
import { checkTargets } from '../check-targets.ts'
import { type LazyPlace, settle } from '../config-error.ts'
import { CHECKS_FILE } from '../find-config.ts'
import { nativeProject } from '../native-project.ts'
import type { Config } from '../types.ts'
import { validateConfig } from '../validate.ts'
import { readChecksFile } from './checks-file.ts'
import { loadNasher } from './load-nasher.ts'
import { type NativeForm, toNative } from './to-native.ts'

const REMARKS: Readonly<Record<string, string>> = {
  nasher: 'Keeps the bytes, the leniency and the style of unpacked files that the project had under nasher.',
  unpackRules: 'Where "modbuild unpack" puts a resource that has no source yet.',
}

function formatConfig({ config, descriptions }: NativeForm): string {
  const document = new Document(config)
  const remark = (node: unknown, textFor: (key: string) => string | undefined): void => {
    for (const { key } of isMap(node) ? node.items : []) {
      if (isScalar(key)) key.commentBefore = textFor(String(key.value))?.replace(/\r\n?/g, '\n').replace(/^/gm, ' ')
    }
  }
  remark(document.contents, (key) => REMARKS[key])
  remark(document.get('targets'), (name) => descriptions.get(name))
  return document.toString({ singleQuote: true, lineWidth: 0 })
}

/** The new config hides the old one, so it must not be one that no build accepts. */
function refuseUnusable(value: Config, root: string, file: string): void {
  const locate = (): LazyPlace => () => ({ file })
  const config = validateConfig({ value, locate, files: [], codeHash: '' })
  const findings = new DiagnosticList()
  checkTargets(nativeProject(config, root, file, process.env), config, locate, findings)
  settle(findings)
}

/** The text of the modbuild.yaml that builds the same as a nasher.cfg, and the warnings about both. */
export function migrateNasher(path: string): { text: string; warnings: Diagnostic[] } {
  const loaded = loadNasher(path, { cwd: dirname(path) })
  const { config, ...rest } = toNative(loaded)
  const hasChecks = kindOf(join(dirname(path), CHECKS_FILE)) === 'file'
  const native = {
    ...rest,
    config: hasChecks ? { ...config, checks: readChecksFile(dirname(path)).config.checks } : config,
  }
  refuseUnusable(native.config, dirname(path), basename(path))
  // The warnings of the old config are never shown again.
  const warnings = [...loaded.diagnostics, ...[...loaded.targetDiagnostics.values()].flat(), ...native.warnings]
  return { text: formatConfig(native), warnings }
}
