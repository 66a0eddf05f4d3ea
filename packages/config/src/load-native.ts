import { basename, dirname, join } from 'node:path'
import { DiagnosticList } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { checkEncoding } from './check-encoding.ts'
import { checkPlugins } from './check-plugins.ts'
import { checkRemoteCache } from './check-remote-cache.ts'
import { checkTargets } from './check-targets.ts'
import { fatal, settle } from './config-error.ts'
import { readConfigText } from './config-text.ts'
import { CHECKS_FILE, CONFIG_NAMES } from './find-config.ts'
import { downloadsOf } from './game-data.ts'
import { guardPlugin } from './guard-plugin.ts'
import { type LoadedConfig, type LoadOptions, preferencesOf } from './loaded.ts'
import { nasherDetailsOf, unpackRulesOf } from './nasher/native-keys.ts'
import { listOf, nativeProject, outDirOf } from './native-project.ts'
import { validateConfig } from './validate.ts'

/** Loads `modbuild.yaml`, or `modbuild.config.ts` and its kin. */
export async function loadNative(path: string, options: LoadOptions): Promise<LoadedConfig> {
  const root = dirname(path)
  const configFile = basename(path)
  const kind = /\.ya?ml$/.test(path) ? 'yaml' : 'ts'
  const raw =
    kind === 'yaml'
      ? (await import('./read-yaml.ts')).readYaml(readConfigText(path, root))
      : await (await import('./script/read-script.ts')).readScript(path, options)
  if (kind === 'yaml' && Object.hasOwn(raw.value ?? {}, 'plugins')) {
    const hint = 'Move the config to modbuild.config.ts, which has the same keys.'
    throw fatal(
      raw.locate(['plugins'], 'key'),
      'config/plugins-in-yaml',
      'Plugins are code, so YAML cannot add them',
      hint,
    )
  }

  const config = validateConfig(raw)
  const project = nativeProject(config, root, configFile, options.env ?? process.env)
  const findings = new DiagnosticList()
  checkTargets(project, config, raw.locate, findings)
  checkPlugins(config.plugins ?? [], raw.locate, findings)
  if (config.checks && options.packageRoot !== undefined) {
    const { checkCodes } = await import('./check-codes.ts')
    checkCodes(config, options.packageRoot, raw.locate, findings)
  }
  if (config.encoding !== undefined) checkEncoding(config.encoding, raw.locate(['encoding'], 'value'), findings)
  checkRemoteCache(config, path, raw.locate, findings)

  // A nasher.cfg is expected to stay for a while after a move, so it earns no warning.
  for (const name of [...CONFIG_NAMES, CHECKS_FILE]) {
    if (name === configFile || name === 'nasher.cfg' || kindOf(join(root, name)) !== 'file') continue
    const hint =
      name === CHECKS_FILE
        ? `Its rules belong under "checks" in ${configFile}. Delete it once they are there.`
        : undefined
    findings.warn(
      'config/ignored',
      `This file is not read, because there is also a ${configFile}`,
      { file: name },
      hint,
    )
  }

  const nasher = config.nasher ? nasherDetailsOf(config.nasher) : undefined
  const diagnostics = [...(raw.warnings ?? []), ...settle(findings)]
  return {
    kind,
    project,
    plugins: config.plugins?.map(guardPlugin) ?? [],
    diagnostics,
    targetDiagnostics: new Map(),
    files: raw.files,
    codeHash: raw.codeHash,
    defaultTargets: listOf(config.defaultTargets ?? project.targets.map(({ name }) => name)),
    groups: Object.fromEntries(Object.entries(config.groups ?? {}).map(([name, members]) => [name, listOf(members)])),
    unpackRules: unpackRulesOf(config),
    nasher,
    preferences: preferencesOf(nasher),
    outDir: outDirOf(config),
    remoteCache: config.remoteCache,
    downloads: downloadsOf(config, options.env ?? process.env),
    release: config.release,
  }
}
