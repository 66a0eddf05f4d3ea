import { posix } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { type Diagnostic, DiagnosticList, type Target } from '@modbuild/contract'
import type { ModuleSettings } from '@modbuild/gff'
import { DEFAULT_LEVEL, type ScriptSettings } from '@modbuild/nwscript'
import { settle } from '../config-error.ts'
import { portableGlob } from '../globs.ts'
import type { LoadedConfig } from '../loaded.ts'
import { isRooted, withSlashes } from '../paths.ts'
import type { Config, NasherConfig, OneOrMore, TargetConfig } from '../types.ts'
import { NASHER_DEFAULTS, type NasherDetails } from './details.ts'

export interface NativeForm {
  readonly config: Config
  /** The keys are the targets' new names. */
  readonly descriptions: ReadonlyMap<string, string | undefined>
  /** They name all that the config cannot say, or says only for this machine. */
  readonly warnings: readonly Diagnostic[]
}

/** Written once, at the top, if all targets agree. */
const SHARED_KEYS = ['includeDirs', 'haks', 'scripts', 'unpackRules'] as const
const FLAGS = { installDir: '--user-dir', gameBin: '--bin to "play"', serverBin: '--bin to "serve"' } as const

function oneOrMore(list: readonly string[] = []): OneOrMore | undefined {
  return list.length > 1 ? list : list[0]
}

function unlessEmpty<Value extends object>(value: Value): Value | undefined {
  return Object.values(value).some((item) => item !== undefined) ? value : undefined
}

/** A modbuild config reads a backslash as a separator, so what was escaped goes into brackets where it must. */
function unescaped(glob: string): string {
  const plain = glob.replace(/\\(.)/g, '$1')
  if (portableGlob(plain) === glob && !/^![^(]/.test(plain)) return plain
  return glob.replace(/\\(.)/g, (_, sign: string) => (/[!\]]/.test(sign) ? `@(${sign})` : `[${sign}]`))
}

/** Says in a modbuild config what a loaded nasher.cfg says. */
class Translation {
  readonly #loaded: LoadedConfig
  readonly #details: NasherDetails
  readonly #findings = new DiagnosticList()

  constructor(loaded: LoadedConfig) {
    this.#loaded = loaded
    this.#details = loaded.nasher as NasherDetails
  }

  run(): NativeForm {
    const { project, defaultTargets, groups } = this.#loaded
    const kept = project.targets.filter((target) => this.#hasSources(target))
    const names = this.#namesFor(kept)
    const renamed = (list: readonly string[]): OneOrMore | undefined =>
      oneOrMore(list.flatMap((name) => names.get(name) ?? []))
    const folders = new Set(kept.flatMap(({ out }) => (out ? posix.dirname(this.#path(out)) : [])))
    const outDir = folders.size === 1 ? [...folders][0] : '.'
    const targets = kept.map((target) => this.#target(target, outDir))
    const shared = SHARED_KEYS.filter((key) => targets.every((one) => isDeepStrictEqual(one[key], targets[0][key])))
    const cleared = Object.fromEntries(shared.map((key) => [key, undefined]))
    const config: Config = {
      game: 'nwn-ee',
      nasher: this.#settings() ?? true,
      encoding: project.settings.encoding as string | undefined,
      gameData: oneOrMore((project.settings.gameData as string[] | undefined)?.map((path) => this.#path(path))),
      outDir,
      ...Object.fromEntries(shared.map((key) => [key, targets[0]?.[key]])),
      defaultTargets: kept.length > 1 ? renamed(defaultTargets) : undefined,
      groups: unlessEmpty(
        Object.fromEntries(Object.entries(groups).map(([name, list]) => [name, renamed(list) as OneOrMore])),
      ),
      targets: Object.fromEntries(kept.map(({ name }, at) => [names.get(name), { ...targets[at], ...cleared }])),
    }
    this.#warnOfThisMachine()
    return {
      // Which drops the keys that have no value.
      config: JSON.parse(JSON.stringify(config)),
      descriptions: new Map([...names].map(([old, name]) => [name, this.#details.targets.get(old)?.description])),
      warnings: settle(this.#findings),
    }
  }

  #warn(message: string, hint: string): void {
    this.#findings.warn('nasher/not-carried', message, { file: this.#loaded.project.configFile }, hint)
  }

  #hasSources({ name, sources }: Target): boolean {
    if (sources.length > 0) return true
    this.#warn(`The target "${name}" includes no files, so it is left out`, 'Add it once it has sources.')
    return false
  }

  #namesFor(targets: readonly Target[]): Map<string, string> {
    const taken = new Set([...targets.map(({ name }) => name), ...Object.keys(this.#loaded.groups), 'all'])
    const fitting = (name: string): string => {
      let fit = name.replace(/[^\w.-]+/g, '-').replace(/^[_.-]+/, '') || 'target'
      if (fit === name) return name
      while (taken.has(fit)) fit += '_'
      taken.add(fit)
      this.#warn(`The target "${name}" is now called "${fit}"`, 'A name has only letters, digits, "_", "." and "-".')
      return fit
    }
    return new Map(targets.map(({ name }) => [name, fitting(name)]))
  }

  /** `$PWD` has become this folder's path, which no other clone has. */
  #path(path: string): string {
    const root = withSlashes(this.#loaded.project.root)
    const slashed = withSlashes(path)
    return slashed === root ? '.' : slashed.startsWith(`${root}/`) ? slashed.slice(root.length + 1) : slashed
  }

  #glob(glob: string): string {
    if (glob.includes('\\\\')) {
      this.#warn(`"${glob}" looks for a backslash in a name, and now has a separator there`, 'Check what it matches.')
    }
    const root = `${portableGlob(withSlashes(this.#loaded.project.root))}/`
    return unescaped(glob.startsWith(root) ? glob.slice(root.length) : glob)
  }

  #target(target: Target, outDir: string): TargetConfig {
    const globs = (list: readonly string[] = []): OneOrMore | undefined => oneOrMore(list.map((one) => this.#glob(one)))
    const { optimize, debug, skip, dialect } = target.settings.scripts as ScriptSettings
    const { name, description, minGameVersion, areaList } = target.settings.module as ModuleSettings
    const haks = (target.settings.haks as string[] | undefined)?.map((path) => this.#path(path))
    const out = target.out && this.#path(target.out)
    return {
      out: out && (outDir === '.' ? out : posix.basename(out)),
      sources: globs(target.sources) as OneOrMore,
      exclude: globs(target.exclude),
      omit: globs(target.omit),
      includeDirs: oneOrMore(target.includeDirs.map((path) => this.#path(path))),
      haks: oneOrMore(haks?.map((path) => (path.includes('/') ? path : `./${path}`))),
      scripts: unlessEmpty({
        optimize: optimize === DEFAULT_LEVEL ? undefined : optimize,
        debug: debug || undefined,
        dialect,
        skip: globs(skip),
      }),
      module: unlessEmpty({ name, description, minGameVersion, areaList: areaList === 'keep' ? areaList : undefined }),
      unpackRules: this.#rules(target.name),
    }
  }

  #rules(target: string): Record<string, string> {
    const rules = new Map<string, string>()
    for (const { pattern, folder } of this.#loaded.unpackRules.get(target) ?? []) {
      if (!rules.has(unescaped(pattern))) rules.set(unescaped(pattern), this.#path(folder))
    }
    // Without the key, new files would go beside their own kind.
    return rules.size > 0 ? Object.fromEntries(rules) : { '*': 'unknown' }
  }

  #settings(): NasherConfig | undefined {
    const { gffFormat, truncateFloats, removeDeleted, useModuleFolder } = this.#details.settings
    return unlessEmpty({
      gffFormat: gffFormat === 'nwnt' ? gffFormat : undefined,
      truncateFloats: truncateFloats === NASHER_DEFAULTS.truncateFloats ? undefined : truncateFloats,
      removeDeleted: removeDeleted || undefined,
      useModuleFolder: useModuleFolder && undefined,
    })
  }

  #warnOfThisMachine(): void {
    const { settings, outerVariables = [] } = this.#details
    for (const [key, flag] of Object.entries(FLAGS)) {
      if (settings[key as keyof typeof FLAGS] === undefined) continue
      this.#warn(`Your nasher setting "${key}" is for this machine alone, and no longer applies`, `Give ${flag}.`)
    }
    for (const name of outerVariables.filter((one) => one !== 'PWD')) {
      const hint = 'To read the environment on each build, use process.env in a modbuild.config.ts.'
      this.#warn(`$${name} is written as the value that it has here and now`, hint)
    }
    for (const path of (this.#loaded.project.settings.gameData ?? []) as string[]) {
      if (!isRooted(this.#path(path))) continue
      this.#warn(
        `"gameData" is "${path}", which a build elsewhere will miss`,
        'Without the key, the game is searched for.',
      )
    }
  }
}

export function toNative(loaded: LoadedConfig): NativeForm {
  return new Translation(loaded).run()
}
