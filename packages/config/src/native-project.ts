import type { Project, Settings, Target } from '@modbuild/contract'
import { DEFAULT_GAME } from '@modbuild/games'
import { DEFAULT_LEVEL } from '@modbuild/nwscript'
import { gameDataPaths } from './game-data.ts'
import { portableGlob } from './globs.ts'
import type { Environment } from './loaded.ts'
import { NASHER_BEHAVIOURS } from './nasher/details.ts'
import { absolutePath, isRooted, tidyPath, withSlashes } from './paths.ts'
import type { ChecksConfig, Config, OneOrMore, TargetConfig } from './types.ts'

export function outDirOf(config: Config): string {
  return tidyPath(config.outDir ?? 'dist')
}

/** Fills in every default, and merges the project's keys into each target. */
export function nativeProject(config: Config, root: string, configFile: string, env: Environment): Project {
  const { sounds } = config
  const settings = withoutAbsent({
    ...(config.nasher ? NASHER_BEHAVIOURS : {}),
    game: config.game ?? DEFAULT_GAME,
    encoding: config.encoding,
    sounds: sounds && { mono: globsOf(sounds.mono), mp3: globsOf(sounds.mp3), bitRate: sounds.bitRate },
    codebooks: sounds?.codebooks && listOf(sounds.codebooks).map((path) => absolutePath(path, root, env)),
    checks: config.checks && checkSettings(config.checks),
    gameData: gameDataPaths(config, root, env),
  })
  const targets = Object.entries(config.targets).map(([name, target]) => nativeTarget(name, target, config))
  return { root, configFile, settings, targets }
}

export function checkSettings({ rules, overrides }: ChecksConfig): Settings {
  return { rules, overrides: overrides?.map(({ files, rules }) => ({ files: globsOf(files), rules })) }
}

function nativeTarget(name: string, target: TargetConfig, config: Config): Target {
  const sources = listOf(target.sources)
  const haks = target.haks ?? config.haks
  const { module = {}, installer } = target
  const dialect = target.scripts?.dialect ?? config.scripts?.dialect
  const convertUtf8 = target.scripts?.convertUtf8 ?? config.scripts?.convertUtf8
  const parameters = target.scripts?.parameters ?? config.scripts?.parameters
  const isNasher = Boolean(config.nasher)
  const exclude = globsOf([...listOf(target.exclude), ...sources.filter(isNegated).map((glob) => glob.slice(1))])
  return {
    name,
    out: target.out && outPath(outOf(target.out, target.format), outDirOf(config)),
    sources: globsOf(sources.filter((glob) => !isNegated(glob))),
    exclude: isNasher ? exclude : exclude.flatMap(withFolderContents),
    includeDirs: [...new Set([...listOf(target.includeDirs), ...listOf(config.includeDirs)].map(tidyPath))],
    omit: globsOf(target.omit),
    uses: [...new Set(listOf(target.uses))],
    ...(target.inPlace && { inPlace: true }),
    onDuplicate: isNasher ? 'first' : 'error',
    onBadName: isNasher ? 'skip' : 'error',
    followLinks: !isNasher,
    settings: withoutAbsent({
      scripts: {
        optimize: target.scripts?.optimize ?? config.scripts?.optimize ?? DEFAULT_LEVEL,
        debug: target.scripts?.debug ?? config.scripts?.debug ?? false,
        skip: globsOf(target.scripts?.skip ?? config.scripts?.skip),
        ...(parameters && { parameters }),
        haks: !isNasher || listOf(haks).length > 0,
        ...(dialect && { dialect }),
        ...(convertUtf8 && { convertUtf8 }),
      },
      module: withoutAbsent({
        name: module.name,
        description: module.description,
        minGameVersion: module.minGameVersion,
        areaList: module.areaList ?? 'rebuild',
        palettes: module.palettes,
        haks: module.hakList === 'fill' ? haksFor(target, config) : undefined,
        talkTable: module.talkTable?.toLowerCase().replace(/\.tlk$/, ''),
        roundFloats: isNasher ? 4 : undefined,
      }),
      compress: target.compress,
      haks: haks && listOf(haks).map(withSlashes),
      language: target.language,
      format: target.format,
      installer: installer && {
        settings: installer.settings ?? {},
        keep: globsOf(installer.keep),
        replace: globsOf(installer.replace),
        fixedLines: globsOf(installer.fixedLines),
        create: globsOf(installer.create),
        exclusive: installer.exclusive ?? {},
      },
    }),
  }
}

/** Gives the names of the haks that a target uses, directly or not, and then those that the config lists for it. */
function haksFor(target: TargetConfig, config: Config): string[] {
  const used = new Set<TargetConfig | undefined>()
  const visit = (name: string): void => {
    const other = config.targets[name]
    if (used.size < used.add(other).size) listOf(other?.uses).forEach(visit)
  }
  listOf(target.uses).forEach(visit)
  const built = [...used].map((other) => other?.out ?? '').filter((out) => /\.hak$/i.test(out))
  return [...built, ...listOf(target.haks ?? config.haks)].map((path) =>
    path.replace(/.*[/\\]|\.hak$/gi, '').toLowerCase(),
  )
}

/** KotOR's installers look for their data in a folder of this name beside them. */
function outOf(out: string, format: string | undefined): string {
  if (format !== 'tslpatcher') return out
  return /(^|[/\\])tslpatchdata[/\\]?$/i.test(out) ? `${out}/` : `${out}/tslpatchdata/`
}

function outPath(out: string, outDir: string): string {
  const path = tidyPath(isRooted(out) ? out : `${outDir}/${out}`)
  return /(^|[/\\])\.{0,2}$/.test(out) ? `${path}/` : path
}

/** Other tools leave files out with `!glob`, so people write it here too. */
function isNegated(glob: string): boolean {
  return /^![^(]/.test(glob)
}

function globsOf(globs: OneOrMore | undefined): string[] {
  return listOf(globs).map((glob) => portableGlob(withSlashes(glob)))
}

/** A glob that ends in a plain name may mean folders of that name, just as a path without wildcards may. */
function withFolderContents(glob: string): string[] {
  return /[*?{[].*\/[^/*?]+$/.test(glob) ? [glob, `${glob}/**`] : [glob]
}

export function listOf(value: OneOrMore | undefined): readonly string[] {
  return typeof value === 'string' ? [value] : (value ?? [])
}

/** A target's key that is present but `undefined` would hide the project's setting. */
function withoutAbsent(settings: Settings): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined))
}
