import { readFileSync } from 'node:fs'
import { type ContainerSurvey, type Survey, surveyGameData } from '@modbuild/archives'
import { findConfig } from '@modbuild/config'
import { type Diagnostic, type Facts, isInputError, type Settings } from '@modbuild/contract'
import { type BuilderOptions, discover } from '@modbuild/core'
import { RecordingDisk } from '@modbuild/files'
import { installPlaces, profileOf, thisMachine } from '@modbuild/games'
import { hakList, parseGffName } from '@modbuild/gff'
import type { ExitCode, Invocation } from '../invocation.ts'
import { openProject, withSurroundings } from '../open-project.ts'
import { count } from '../reporters/pretty.ts'
import { VERSION } from '../version.ts'

interface TargetSurvey {
  readonly name: string
  readonly out?: string
  readonly sources: number
  readonly haks: readonly string[]
}

function surveyTargets({ project, cacheDir }: BuilderOptions): TargetSurvey[] {
  return project.targets.map((target): TargetSurvey => {
    const { sources } = discover(project, target, cacheDir, new RecordingDisk()).files
    const info = sources.find((path) => parseGffName(path)?.resource === 'module.ifo')
    let haks = target.settings.haks as readonly string[] | undefined
    try {
      haks ??= info === undefined ? [] : hakList(readFileSync(`${project.root}/${info}`), info)
    } catch (error) {
      // A build reports this, with its place.
      if (!isInputError(error)) throw error
    }
    return { name: target.name, out: target.out, sources: sources.length, haks: haks ?? [] }
  })
}

function describeContainer({ path, resources, problem }: ContainerSurvey): string {
  return `${path}: ${problem ?? count(resources ?? 0, 'resource')}`
}

function describeData(survey: Survey, settings: Settings, searched: readonly string[]): string[] {
  const none = settings.game === 'nwn-ee' ? 'none found' : 'none given, and only that of NWN:EE is searched for'
  return [
    `Game: ${profileOf(settings).title}`,
    ...survey.gameData.flatMap(({ path, form, containers, ...info }) => [
      `Game data: ${path} (${[form, ...Object.entries(info).flatMap(([key, value]) => (value ? `${key} ${value}` : []))].join(', ')})`,
      ...containers.map((container) => `  ${describeContainer(container)}`),
    ]),
    ...(survey.gameData.length === 0 ? [`Game data: ${none}`] : []),
    ...searched.map((place) => `  not in ${place}`),
    ...(profileOf(settings).saintsRow ? [] : [`nwscript.nss: ${survey.nwscript ?? 'not in the game data'}`]),
    `User folder: ${settings.userDir ?? none}`,
    ...survey.haks.map(({ name, found }) => `Hak ${name}: ${found ? describeContainer(found) : 'not found'}`),
  ]
}

function troubles({ gameData, haks, nwscript }: Survey, settings: Settings): Diagnostic[] {
  const damaged = [...gameData.flatMap(({ containers }) => containers), ...haks.flatMap(({ found }) => found ?? [])]
  const errors = [
    ...gameData.filter(({ form }) => form === 'missing').map(({ path }) => `The game data ${path} does not exist.`),
    ...damaged.filter(({ problem }) => problem).map(describeContainer),
  ].map((message): Diagnostic => ({ severity: 'error', code: 'doctor/bad-data', message }))
  if (nwscript !== undefined || profileOf(settings).saintsRow) return errors
  const message = 'Unless the project has its own nwscript.nss, scripts can use only a small built-in part of it.'
  const hint =
    settings.game === 'nwn-ee'
      ? 'Point at an install or a dedicated server with --game-data or NWN_ROOT.'
      : 'Name the folder of the game with --game-data, or as gameData in the config.'
  return [...errors, { severity: 'warning', code: 'doctor/no-api', message, hint }]
}

/** Says what a build here would use. It works without a project too. */
export async function doctor(invocation: Invocation): Promise<ExitCode> {
  const open = findConfig(invocation.cwd) === undefined ? undefined : await openProject(invocation)
  const project = open?.options.project
  const settings = project?.settings ?? withSurroundings(invocation, {})
  const targets = open ? surveyTargets(open.options) : []
  const survey = surveyGameData({ ...settings, haks: [...new Set(targets.flatMap(({ haks }) => haks))] }, project?.root)
  const wasSearched = survey.gameData.length === 0 && settings.game === 'nwn-ee'
  const searched = wasSearched ? Array.from(installPlaces(thisMachine()), ({ path }) => path) : []
  const diagnostics = [...(open?.loaded.diagnostics ?? []), ...troubles(survey, settings)]
  const lines = [
    `modbuild ${VERSION} on Node ${process.versions.node}`,
    `Project: ${project ? `${project.root} (${project.configFile})` : 'none here'}`,
    ...targets.map(({ name, out, sources }) => `  ${name}: ${count(sources, 'source')}${out ? ` → ${out}` : ''}`),
    ...describeData(survey, settings, searched),
  ]
  const { game, userDir } = settings
  const facts = {
    version: VERSION,
    root: project?.root,
    config: project?.configFile,
    targets,
    game,
    userDir,
    ...survey,
  }
  invocation.reporter.answer({ ...facts, searched } as unknown as Facts, lines, diagnostics)
  return diagnostics.some(({ severity }) => severity === 'error') ? 1 : 0
}
