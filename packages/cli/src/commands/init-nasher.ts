import { basename, dirname, join, resolve } from 'node:path'
import {
  CONFIG_NAMES,
  type Config,
  checkTargets,
  loadNasher,
  type NativeForm,
  nativeProject,
  type Spot,
  settle,
  toNative,
  validateConfig,
} from '@modbuild/config'
import { DiagnosticList, hardenIf, hasErrors, tidyDiagnostics, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { Document, isMap, isScalar } from 'yaml'
import type { ExitCode, Invocation } from '../invocation.ts'
import { fromFolder } from '../scripts/script-context.ts'
import { CONFIG, configFiles, isTaken, writeNewFiles } from './init-files.ts'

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
  const locate = (): Spot => () => ({ file })
  const config = validateConfig({ value, locate, files: [], codeHash: '' })
  const findings = new DiagnosticList()
  checkTargets(nativeProject(config, root, file, process.env), config, locate, findings)
  settle(findings)
}

/** Writes, beside a nasher.cfg, the modbuild.yaml that builds the same. */
export function initNasher({ host, cwd, flags, reporter }: Invocation, path: string, folder?: string): ExitCode {
  const root = dirname(path)
  if (folder !== undefined && resolve(cwd, folder) !== root) {
    const message = `The config goes beside ${basename(path)}, since its paths count from there.`
    throw usageError('bad-call', message, 'Name no folder.')
  }
  const existing = CONFIG_NAMES.find((name) => name !== 'nasher.cfg' && isTaken(join(root, name)))
  if (existing !== undefined) {
    throw usageError('project-exists', `There is already a ${existing} in "${root}".`, 'Delete it to start over.')
  }
  const loaded = loadNasher(path, { cwd: root })
  const native = toNative(loaded)
  refuseUnusable(native.config, root, basename(path))
  // Those of the old config are never shown again.
  const warnings = [...loaded.diagnostics, ...[...loaded.targetDiagnostics.values()].flat(), ...native.warnings]
  const diagnostics = tidyDiagnostics(hardenIf(flags.strict, warnings)).map((one) => fromFolder(cwd, root, one))
  if (hasErrors(diagnostics)) {
    reporter.finish({ ok: false, diagnostics })
    return 2
  }
  const written = writeNewFiles(root, configFiles(host, formatConfig(native)))
  const created = written.map((name) => projectPath(cwd, join(root, name)))
  const lines = [
    ...created.map((name) => `Wrote ${name}`),
    `modbuild now reads ${CONFIG}, and neither ${basename(path)} nor nasher's settings. Those are left for nasher.`,
  ]
  reporter.answer({ tasks: { ran: 0, cached: 0 }, outputs: created, created }, lines, diagnostics)
  return 0
}
