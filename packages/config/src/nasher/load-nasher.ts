import { dirname } from 'node:path'
import { DiagnosticList } from '@modbuild/contract'
import { findInstall, findUserDir, thisMachine, userDirPlaces } from '@modbuild/games'
import { checkEncoding } from '../check-encoding.ts'
import { settle } from '../config-error.ts'
import { type Environment, type LoadedConfig, type LoadOptions, preferencesOf } from '../loaded.ts'
import { absolutePath, homeOf, withSlashes } from '../paths.ts'
import { readCfg } from './cfg-syntax.ts'
import { convertTarget } from './convert-target.ts'
import { NASHER_BEHAVIOURS, NASHER_DEFAULTS, type NasherSettings } from './details.ts'
import { gatherScopes } from './sections.ts'
import { type NasherTarget, resolveTargets } from './targets.ts'
import { readUserSettings, splitArguments, type UserSettings } from './user-settings.ts'

const CONFIG_FILE = 'nasher.cfg'

/** Reads a nasher project as it is, with the settings of its user. */
export function loadNasher(path: string, { env = process.env }: LoadOptions): LoadedConfig {
  const root = dirname(path)
  const findings = new DiagnosticList()
  const scopes = gatherScopes(readCfg(path, root, findings), () => ({ file: CONFIG_FILE }), findings)
  // After a bad section, what is missing from a target would only be its echo.
  settle(findings)
  const user = readUserSettings(root, env, findings)
  const outerVariables = new Set<string>()
  const lookUp = (name: string): string | undefined => {
    outerVariables.add(name)
    return outerVariable(name, root, env)
  }
  const sources = resolveTargets(scopes, lookUp, findings)
  const converted = sources.map((source) => convertTarget(source, user, root, findings))
  const encoding = encodingOf(user, findings)
  const gameRoot = converted.find((target) => target.gameRoot !== undefined)?.gameRoot
  const settings = nasherSettings(user, root, env, findings)
  const diagnostics = settle(findings)
  const details = new Map(converted.map(({ target, details }) => [target.name, details]))
  const nasher = { settings, targets: details, outerVariables: [...outerVariables] }

  return {
    kind: 'nasher',
    project: {
      root,
      configFile: CONFIG_FILE,
      settings: {
        game: 'nwn-ee',
        ...NASHER_BEHAVIOURS,
        ...(encoding && { encoding }),
        ...(gameRoot && { gameData: [gameRoot] }),
      },
      targets: converted.map(({ target }) => target),
    },
    plugins: [],
    diagnostics,
    targetDiagnostics: new Map(converted.map(({ target, warnings }) => [target.name, warnings])),
    files: [path, ...user.files],
    codeHash: '',
    defaultTargets: [sources[0].name],
    groups: groupsOf(sources),
    unpackRules: new Map(converted.map(({ target, details }) => [target.name, details.rules])),
    nasher,
    preferences: preferencesOf(nasher),
    sharedFiles: [path],
  }
}

/** nasher sets two variables itself, by looking for the game. */
function outerVariable(name: string, root: string, env: Environment): string | undefined {
  // Its author ran nasher in the project, whereas we may have been started elsewhere with -C.
  if (name === 'PWD') return withSlashes(root)
  if (Object.hasOwn(env, name) && env[name]) return env[name]
  const machine = thisMachine({ env, home: homeOf(env) })
  const found =
    name === 'NWN_ROOT'
      ? findInstall(machine)?.path
      : name === 'NWN_HOME'
        ? (findUserDir(machine)?.path ?? userDirPlaces(machine)[0])
        : undefined
  return found && withSlashes(found)
}

function groupsOf(targets: readonly NasherTarget[]): Record<string, string[]> {
  const groups = new Map<string, string[]>()
  for (const { name, words } of targets) {
    for (const group of new Set(words('group').map(({ text }) => text)))
      groups.set(group, [...(groups.get(group) ?? []), name])
  }
  return Object.fromEntries(groups)
}

/** nasher has no setting for it: each of its converters is told by a flag. */
function encodingOf(user: UserSettings, findings: DiagnosticList): string | undefined {
  for (const setting of ['gffFlags', 'tlkFlags', 'erfFlags']) {
    const words = splitArguments(user.word(setting))
    const name = /(?:^| )--nwn-encoding[ =:](\S+)/.exec(words.map(({ text }) => text).join(' '))?.[1]
    if (name === undefined) continue
    checkEncoding(name, words[0].where, findings)
    return name
  }
  return undefined
}

function nasherSettings(user: UserSettings, root: string, env: Environment, findings: DiagnosticList): NasherSettings {
  const pathOf = (name: string): string | undefined => {
    const word = user.word(name)
    return word && absolutePath(word.text, root, env)
  }
  const decimals = user.word('truncateFloats')
  const isDecimals = decimals !== undefined && /^([1-9]|[12]\d|3[0-2])$/.test(decimals.text)
  if (decimals && !isDecimals) {
    findings.warn(
      'config/bad-value',
      `"truncateFloats" must be from 1 to 32, so "${decimals.text}" is ignored`,
      decimals.where(),
    )
  }
  return {
    gffFormat: user.word('gffFormat')?.text.toLowerCase() ?? NASHER_DEFAULTS.gffFormat,
    tlkFormat: user.word('tlkFormat')?.text.toLowerCase() ?? NASHER_DEFAULTS.tlkFormat,
    truncateFloats: isDecimals ? Number(decimals.text) : NASHER_DEFAULTS.truncateFloats,
    useModuleFolder: user.boolean('useModuleFolder', NASHER_DEFAULTS.useModuleFolder),
    removeDeleted: user.boolean('removeDeleted', NASHER_DEFAULTS.removeDeleted),
    installDir: pathOf('installDir'),
    gameBin: pathOf('gameBin'),
    serverBin: pathOf('serverBin'),
  }
}
