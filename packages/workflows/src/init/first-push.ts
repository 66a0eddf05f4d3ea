// CI has only what git holds: no game, no installed haks, and no file that git ignores. This finds what that would break.
import { isAbsolute, join, resolve } from 'node:path'
import type { LoadedConfig } from '@modbuild/config'
import { count, type Diagnostic, firstFew } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type Setup, withWorkspace } from '@modbuild/workspace'
import { ownFilesOf } from '../output-guard.ts'
import { askGit } from '../release/git.ts'
import { TILESET_RULE } from './new-files.ts'
import type { CiService } from './workflow-file.ts'

export interface Push {
  readonly service: CiService
  /** The absolute path of the repository. */
  readonly top: string
  readonly config: LoadedConfig
  /** The absolute paths of the game data that the workflow names, with its downloads made. */
  readonly gameData?: readonly string[]
  /** The absolute paths of the files that the workflow itself needs. */
  readonly ciFiles: readonly string[]
}

export function isOutside(pathFromTop: string): boolean {
  return /^\.\.(\/|$)/.test(pathFromTop) || isAbsolute(pathFromTop)
}

function gitListing(top: string, ...args: string[]): string[] {
  return (askGit(top, ['ls-files', '-z', ...args]).text ?? '').split('\0').filter(Boolean)
}

/** Gives a test for the absolute paths that a clone would lack even after `git add --all`. */
function missingFromClone(top: string): (path: string) => boolean {
  const ignored = new Set(gitListing(top, '--others', '--ignored', '--exclude-standard', '--directory'))
  return (path: string): boolean => {
    const inside = projectPath(top, path)
    const folders = inside.split('/').map((_name, index, names) => `${names.slice(0, index + 1).join('/')}/`)
    return isOutside(inside) || [inside, ...folders].some((each) => ignored.has(each))
  }
}

/** The tilesets that have CRLF here, and would have only LF in a clone on Linux. */
function tilesetsAtRisk(top: string): string[] {
  const rows = gitListing(top, '--eol', '--cached', '--others', '--exclude-standard', '--', ':(icase)*.set')
  const convertsAll = /^(true|input)$/.test(askGit(top, ['config', 'core.autocrlf']).text ?? '')
  return rows.flatMap((row) => {
    const [, stored, here, rule, path] = /^i\/(\S*) +w\/(\S*) +attr\/(.*?) *\t(.*)$/s.exec(row) ?? []
    const isConverted = stored ? stored === 'lf' : rule.startsWith('text') || (!rule && convertsAll)
    return here === 'crlf' && isConverted && !rule.includes('eol=crlf') ? path : []
  })
}

/** Checks the mod as the workflow will build it, and gives the errors. */
async function rehearse(setup: Setup, root: string, gameData: Push['gameData']): Promise<Diagnostic[]> {
  const bare = { ...setup, gameData, userDir: join(root, '.modbuild', 'no-user-folder'), cache: false, frozen: true }
  const { diagnostics } = await withWorkspace(bare, (workspace) => workspace.build({ checkOnly: true, mostShown: 1 }))
  return diagnostics.filter(({ severity }) => severity === 'error')
}

/** Gives a warning for each thing that the user must still do before CI can pass. */
export async function checkFirstPush(setup: Setup, push: Push): Promise<Diagnostic[]> {
  const { service, top, config, gameData, ciFiles } = push
  const { root, settings } = config.project
  const findings: Diagnostic[] = []
  const warn = (code: string, message: string, hint: string): void =>
    void findings.push({ severity: 'warning', code, message, hint })
  const listed = (paths: readonly string[]): string =>
    firstFew(
      paths.map((path) => projectPath(top, resolve(top, path))),
      3,
    )
  const isMissing = missingFromClone(top)
  const needed = [...ciFiles, ...ownFilesOf({ ...config, files: config.sharedFiles ?? config.files })]
  const missing = [...new Set(needed)].filter(isMissing)
  if (missing.length > 0) {
    const message = `CI will lack ${count(missing.length, 'file')} that git ignores or that lie outside the repository: ${listed(missing)}.`
    warn(
      'ci/not-in-git',
      message,
      'Add them with "git add --force", move them into the repository, or make them a submodule.',
    )
  }
  const tilesets = tilesetsAtRisk(top)
  if (tilesets.length > 0) {
    const message = `Git will give CI these tilesets without their Windows line ends: ${listed(tilesets)}.`
    warn('ci/line-ends', message, `Add this line to the end of .gitattributes: ${TILESET_RULE}`)
  }

  const giveData = `Run "modbuild ci ${service} --game-data URL#sha256=HASH" with a zip of the game's data, such as that of a dedicated server.`
  const configured = settings.gameData as readonly string[] | undefined
  const downloads = new Set(config.downloads?.map(({ path }) => path))
  const local = gameData
    ? []
    : (configured ?? []).filter((path) => !downloads.has(path) && isMissing(resolve(root, path)))
  if (local.length > 0) {
    warn('ci/game-data', `CI will not have the game data at ${firstFew(local, 3)}.`, giveData)
    return findings
  }
  const errors = await rehearse(setup, root, gameData ?? (configured ? undefined : []))
  if (errors.length === 0) return findings
  const [{ file, message }] = errors
  const outcome = `${count(errors.length, 'error')}. The first is: ${file ? `${file}: ` : ''}${message}`
  if (gameData || configured || errors.every(({ code }) => code.startsWith('lock/'))) {
    warn(
      'ci/build-fails',
      `CI will stop with ${outcome}`,
      'Build the mod here, correct any errors, and commit modbuild.lock.yaml if there is one.',
    )
  } else {
    warn('ci/game-data', `CI has no game data, and without it the build stops with ${outcome}`, giveData)
  }
  return findings
}
