import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { loadConfig } from '@modbuild/config'
import { type Diagnostic, usageError } from '@modbuild/contract'
import { findGitRoot, projectPath } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import { configOptions, inputPath, isUrl, type Setup, withDownloads } from '@modbuild/workspace'
import type { FilesReport } from '../input-file.ts'
import { guardIn } from '../output-guard.ts'
import { checkFirstPush, isOutside } from './first-push.ts'
import { INCLUDE_ITEM, PIPELINE, stageFor, withInclude } from './gitlab-pipeline.ts'
import { CI_FILES, type CiService, readWorkflow, type WorkflowSettings, workflowFiles } from './workflow-file.ts'

export interface CiFlags {
  /** Where CI gets modbuild from. Without it, a copy of this one goes into the repository. */
  readonly package?: string
  /** The values of `--game-data`, as they were typed. */
  readonly gameData?: readonly string[]
  readonly force?: boolean
}

export interface CiReport extends FilesReport {
  readonly outputs: readonly string[]
  readonly isInRepository: boolean
}

function bytesAt(path: string): Buffer | undefined {
  return kindOf(path) === 'file' ? readFileSync(path) : undefined
}

/** Gives a URL as it is, and a path as it counts from `base`. CI must be able to reach either. */
function portable(setup: Setup, word: string, top: string, base: string): string {
  if (/^[a-z+]*https?:\/\/[^/]*@/i.test(word)) {
    throw usageError(
      'bad-call',
      'A URL with a login in it would be committed for all to read.',
      'Give one that needs none.',
    )
  }
  if (/^[a-z+]{2,}:\/\/\S+$/i.test(word)) return word
  const path = inputPath(setup, word)
  if (!isOutside(projectPath(top, path))) return `./${projectPath(base, path)}`
  const hint = 'Give a URL, or a path in the repository.'
  throw usageError('bad-call', `"${word}" is outside the repository, so CI will not have it.`, hint)
}

function packageSource(setup: Setup, word: string, top: string): string {
  const isExecutable = /\.(zip|exe)$|-(linux|macos)-\w+\.tar\.gz$/.test(word)
  if (!isExecutable && /^git\+\w+:\/\/|^https:\/\/|^(?!\w+:\/\/).*\.tgz$/.test(word))
    return portable(setup, word, top, top)
  const hint =
    'Give a git+https:// URL, or the https:// URL or path of modbuild-VERSION.tgz. Without --package, this modbuild is copied.'
  throw usageError('bad-call', `CI cannot install modbuild from "${word}".`, hint)
}

/** The settings of the workflow that is there. One that somebody has changed otherwise is replaced only by force. */
async function earlierSettings(
  { host, root: cwd }: Setup,
  service: CiService,
  path: string,
  project: string,
  force: boolean = false,
): Promise<WorkflowSettings> {
  const text = bytesAt(path)?.toString()
  if (text === undefined) return {}
  const { settings, isPlain } = await readWorkflow(host, service, text)
  const isOurs = resolve(settings.PROJECT ?? '.') === resolve(project)
  if (force || (isPlain && isOurs)) return isOurs ? settings : {}
  const cause = isOurs ? 'has been edited, or comes from another version of modbuild' : 'builds another folder'
  const hint = '--force replaces it, and keeps a backup.'
  throw usageError('not-empty', `Nothing was written, since ${projectPath(cwd, path)} ${cause}.`, hint)
}

/** Adds a workflow to a project's repository or updates it, and says what would still make it fail. */
export async function addCi(setup: Setup, service: CiService, flags: CiFlags): Promise<CiReport> {
  const config = await loadConfig({ ...configOptions(setup), cache: false })
  const { root } = config.project
  const repository = findGitRoot(root)
  const top = repository ?? root
  const { workflow } = CI_FILES[service]
  const PROJECT = projectPath(top, root) || '.'
  const earlier = await earlierSettings(setup, service, join(top, workflow), PROJECT, flags.force)
  const MODBUILD_PACKAGE = flags.package ? packageSource(setup, flags.package, top) : earlier.MODBUILD_PACKAGE
  const GAME_DATA = flags.gameData?.map((word) => portable(setup, word, top, root)).join('\n') ?? earlier.GAME_DATA
  const pipeline = service === 'gitlab' ? (bytesAt(join(top, PIPELINE)) ?? Buffer.alloc(0)) : undefined
  const stage = pipeline && stageFor(top, pipeline.toString(), earlier.stage)
  const files = workflowFiles(setup.host, service, { MODBUILD_PACKAGE, PROJECT, GAME_DATA, stage })
  const shown = (name: string): string => projectPath(setup.root, join(top, name))
  const diagnostics: Diagnostic[] = []
  if (pipeline) {
    const text = pipeline.toString()
    // A file that is not UTF-8 would not come back with the same bytes.
    const included = pipeline.equals(Buffer.from(text)) ? withInclude(text) : undefined
    const message = "This file does not include modbuild's jobs yet, and is in a form that modbuild does not edit."
    const hint = `Add "${INCLUDE_ITEM}" to its list under "include:".`
    if (included) files.set(PIPELINE, Buffer.from(included))
    else diagnostics.push({ severity: 'warning', code: 'ci/not-included', message, hint, file: shown(PIPELINE) })
  }
  const places = GAME_DATA?.split('\n').flatMap((line) => line.trim() || [])
  const { gameData } = await withDownloads({
    ...setup,
    gameData: places?.map((place) => (isUrl(place) ? place : resolve(root, place))),
  })

  const guard = guardIn(setup.root, root, {})
  const changed = [...files].filter(([name, bytes]) => !bytesAt(join(top, name))?.equals(bytes))
  for (const [name] of changed) guard.check(join(top, name))
  for (const [name, bytes] of changed) guard.writeSource(join(top, name), bytes)
  if (guard.backups.isUsed) {
    const message = `The files that were changed have a backup in ${projectPath(setup.root, guard.backups.folder)}.`
    diagnostics.push({ severity: 'info', code: 'output/backed-up', message })
  }
  const named = [...files.keys(), MODBUILD_PACKAGE ?? []].flat().map((name) => resolve(top, name))
  const ciFiles = [...named, ...(places ?? []).map((place) => resolve(root, place))].filter(kindOf)
  diagnostics.push(...(await checkFirstPush(setup, { service, top, config, gameData, ciFiles })))
  return { outputs: changed.map(([name]) => shown(name)), diagnostics, isInRepository: repository !== undefined }
}
