import { dirname, isAbsolute, resolve } from 'node:path'
import { findConfig } from '@modbuild/config'
import { type Diagnostic, hardenIf, SourceText, unlessFaulty, usageError } from '@modbuild/contract'
import { expandGlob, globOf, identityOf, projectPath, RecordingDisk, readLocation } from '@modbuild/files'
import { kindOf, profileOf } from '@modbuild/games'
import { formatScript } from '@modbuild/nwscript'
import { filesOf, type OpenProject, openProject, type Setup } from '@modbuild/workspace'
import { inputPaths } from '../input-file.ts'
import { guardIn } from '../output-guard.ts'

/** Paths count from the working folder. */
export interface FormatReport {
  readonly diagnostics: readonly Diagnostic[]
  readonly scripts: number
  /** These scripts were not formatted. Unless it was only a check, they are now. */
  readonly changed: readonly string[]
  readonly backup?: string
}

const isScript = (path: string): boolean => /\.nss$/i.test(path)

/** Formats the scripts at `paths`, or else those of the project. With `check`, it writes nothing. */
export async function formatScripts(
  setup: Setup,
  paths: readonly string[],
  { check = false }: { readonly check?: boolean },
): Promise<FormatReport> {
  const config = findConfig(setup.root)
  const opened = paths.length === 0 || config !== undefined ? await openProject(setup) : undefined
  const found = opened && paths.length === 0 ? scriptsOf(opened) : paths.flatMap((path) => scriptsAt(setup, path))
  const scripts = [...new Map(found.map((path) => [identityOf(path) ?? path, path])).values()]
  const game = opened ? profileOf(opened.project.settings).id : setup.game
  const guard = guardIn(setup.root, config === undefined ? setup.root : dirname(config), {})
  const diagnostics: Diagnostic[] = []
  const changed: string[] = []
  for (const path of scripts) {
    const file = projectPath(setup.root, path)
    const work = (): void => {
      const saved = readLocation({ path }, file)
      const formatted = formatScript(saved, { game, file })
      if (formatted.equals(saved)) return
      if (check) diagnostics.push(unformatted(file, saved, formatted))
      else guard.writeSource(path, formatted)
      changed.push(file)
    }
    // A mod that works may well hold a broken script that nothing uses.
    unlessFaulty(work, (fault) =>
      diagnostics.push({ ...fault, file, severity: fault.code === 'nss/cannot-format' ? 'warning' : 'error' }),
    )
  }
  const backup = guard.backups.isUsed ? projectPath(setup.root, guard.backups.folder) : undefined
  return { diagnostics: hardenIf(setup.strict, diagnostics), scripts: scripts.length, changed, backup }
}

/** Sources outside the project's folder, and files that are only included, are somebody else's to format. */
function scriptsOf(opened: OpenProject): string[] {
  const sources = filesOf(opened).flatMap((files) => files.sources)
  const own = sources.filter((path) => isScript(path) && !path.startsWith('../') && !isAbsolute(path))
  return own.map((path) => resolve(opened.project.root, path))
}

function scriptsAt(setup: Setup, word: string): string[] {
  const { root } = setup
  return inputPaths(setup, word, '.nss').flatMap((path) => {
    if (kindOf(path) === 'folder') {
      const below = expandGlob(root, `${globOf(root, path)}/**/*.nss`, false, new RecordingDisk())
      return below.map((file) => resolve(root, file))
    }
    if (!isScript(path)) throw usageError('not-a-script', `"${projectPath(root, path)}" is not an .nss file.`)
    return path
  })
}

function unformatted(file: string, saved: Buffer, formatted: Buffer): Diagnostic {
  const [before, after] = [saved, formatted].map((bytes) => SourceText.of(bytes))
  let at = 0
  while (at < before.text.length && before.text[at] === after.text[at]) at++
  const [message, hint] = ['This script is not formatted.', 'Run "modbuild fmt".']
  return { severity: 'error', code: 'nss/unformatted', message, hint, file, ...before.locate(at) }
}
