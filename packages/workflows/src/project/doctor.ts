import { resolve } from 'node:path'
import { type Survey, surveyGameData } from '@modbuild/archives'
import { findConfig } from '@modbuild/config'
import { type Diagnostic, unlessFaulty } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { type GameId, type GameProfile, installPlaces, profileOf, thisMachine } from '@modbuild/games'
import { hakList, parseGffName } from '@modbuild/gff'
import { filesOf, type OpenProject, openProject, type Setup, VERSION, withSurroundings } from '@modbuild/workspace'
import { examineGit } from '../merge/git-setup.ts'

interface TargetFacts {
  readonly name: string
  readonly out?: string
  readonly sources: number
  readonly haks: readonly string[]
}

/** What a build here would use. */
export interface DoctorFacts extends Survey {
  readonly version: string
  readonly root?: string
  readonly config?: string
  readonly targets: readonly TargetFacts[]
  readonly game: GameId
  readonly userDir?: string
  /** Says whether git merges with modbuild here. It is left out if the project is in no repository. */
  readonly mergeDriver?: boolean
  /** The places where an install was looked for in vain. */
  readonly searched: readonly string[]
}

function describeTargets(opened: OpenProject): TargetFacts[] {
  const { root, targets } = opened.project
  return filesOf(opened).map(({ sources }, index): TargetFacts => {
    const { name, out, settings } = targets[index]
    const info = sources.find((path) => parseGffName(path)?.resource === 'module.ifo')
    // A build reports a fault in that file, with its place.
    const listed = (): string[] | undefined =>
      info === undefined
        ? undefined
        : unlessFaulty(() => hakList(readLocation({ path: resolve(root, info) }, info), info))
    return {
      name,
      out,
      sources: sources.length,
      haks: (settings.haks as readonly string[] | undefined) ?? listed() ?? [],
    }
  })
}

function findTroubles({ gameData, haks, nwscript }: Survey, { saintsRow, features }: GameProfile): Diagnostic[] {
  const containers = [...gameData.flatMap(({ containers }) => containers), ...haks.flatMap(({ found }) => found ?? [])]
  const errors = [
    ...gameData.filter(({ form }) => form === 'missing').map(({ path }) => `The game data ${path} does not exist.`),
    ...containers.flatMap(({ path, problem }) => (problem ? `${path}: ${problem}` : [])),
  ].map((message): Diagnostic => ({ severity: 'error', code: 'doctor/bad-data', message }))
  if (nwscript !== undefined || saintsRow) return errors
  const message = 'Unless the project has its own nwscript.nss, scripts can use only a small built-in part of it.'
  const hint = features.findsInstall
    ? 'Point at an install or a dedicated server with --game-data or NWN_ROOT.'
    : 'Name the folder of the game with --game-data, or as gameData in the config.'
  return [...errors, { severity: 'warning', code: 'doctor/no-api', message, hint }]
}

/** It works without a project too. */
export async function examine(setup: Setup): Promise<{ facts: DoctorFacts; diagnostics: Diagnostic[] }> {
  const opened = findConfig(setup.root) === undefined ? undefined : await openProject(setup)
  const { root, configFile: config, settings = withSurroundings(setup) } = opened?.project ?? {}
  const profile = profileOf(settings)
  const targets = opened ? describeTargets(opened) : []
  const survey = surveyGameData({ ...settings, haks: [...new Set(targets.flatMap(({ haks }) => haks))] }, root)
  const wasSearched = survey.gameData.length === 0 && profile.features.findsInstall
  const searched = wasSearched ? Array.from(installPlaces(thisMachine()), ({ path }) => path) : []
  const userDir = settings.userDir as string | undefined
  const { mergeDriver, notes } = examineGit(root)
  const facts = { version: VERSION, root, config, targets, game: profile.id, userDir, mergeDriver, ...survey, searched }
  return { facts, diagnostics: [...(opened?.config.diagnostics ?? []), ...findTroubles(survey, profile), ...notes] }
}
