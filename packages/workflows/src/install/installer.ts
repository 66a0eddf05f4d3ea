import { rmdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { type Diagnostic, hasErrors, type Target } from '@modbuild/contract'
import type { OpenProject } from '@modbuild/workspace'
import { type GameFolders, within } from './game-folders.ts'
import { Ledger, withGameFolder } from './ledger.ts'
import { checkSharedFiles, patchedFiles } from './patched-files.ts'
import { filesIn, isInstaller, payloadOf } from './payloads.ts'
import { changesFile, isConflict, planStep, type Step, takeSteps, tidyFolders } from './placement.ts'

export interface InstallFlags {
  readonly force?: boolean
  readonly moduleFolder?: boolean
}

export interface Installation {
  readonly diagnostics: readonly Diagnostic[]
  /** The absolute paths of the archives and folders that are now current. */
  readonly installed?: readonly string[]
  /** The absolute paths of the files that were removed or put back. */
  readonly undone?: readonly string[]
  /** The names of the modules among them. */
  readonly modules?: readonly string[]
}

/** A save in the toolset can change thousands of files in a module's folder. */
const MAX_CONFLICTS_SHOWN = 10

export function conflictDiagnostics(game: GameFolders, steps: readonly Step[]): Diagnostic[] {
  const conflicts = steps.filter(isConflict)
  const rest = conflicts.length - MAX_CONFLICTS_SHOWN
  return conflicts.slice(0, MAX_CONFLICTS_SHOWN).map(({ place, holder }, index): Diagnostic => {
    const cause =
      holder === 'edited' ? 'has changed since modbuild installed it' : 'was not installed from this project'
    const more = rest > 0 && index === MAX_CONFLICTS_SHOWN - 1 ? ` The same goes for ${rest} more files.` : ''
    return {
      severity: 'error',
      code: `install/${holder}`,
      message: `${place} ${cause}, so it is left as it is.${more}`,
      hint: 'If it holds work from the toolset, run "modbuild unpack" on it first. --force goes ahead and keeps a backup.',
      file: game.pathOf(place),
    }
  })
}

export function backupDiagnostics(folder: string | undefined): Diagnostic[] {
  if (folder === undefined) return []
  return [{ severity: 'info', code: 'install/backed-up', message: `What was replaced is kept in ${folder}.` }]
}

function removalsOf(ledger: Ledger, isMeant: (target: string, place: string) => boolean): Step[] {
  return [...ledger.entries].flatMap(([place, { target, hashes, backup }]) =>
    (hashes.length > 0 || backup) && isMeant(target, place) ? planStep(ledger, place) : [],
  )
}

/**
 * Copies the outputs of built targets into the game: all of them, or if a file is in the way or held, none. Hot-reloaded
 * files would hide what is installed, so those go unless `keepsHot`.
 */
export function installTargets(
  { config, project }: OpenProject,
  game: GameFolders,
  targets: readonly Target[],
  flags: InstallFlags & { keepsHot?: boolean },
): Promise<Installation> {
  return withGameFolder(game.root, (): Installation => {
    const [ledger, hot] = [new Ledger(game, project.root, 'installed'), new Ledger(game, project.root, 'hot')]
    const wantsFolder = (folder: string): boolean =>
      flags.moduleFolder ||
      (config.preferences.useModuleFolder ?? [...ledger.entries.keys()].some((place) => dirname(place) === folder))
    const patchers = targets.filter(isInstaller)
    const patched = patchedFiles(project, patchers, ledger)
    if (hasErrors(patched.diagnostics)) return { diagnostics: patched.diagnostics }
    const copied = targets.filter((target) => target.out && !isInstaller(target))
    const payloads = [...copied.map((target) => payloadOf(project, target, game, wantsFolder)), ...patched.payloads]
    const wanted = new Map(payloads.flatMap(({ files }) => [...files]))
    const names = new Set(targets.map(({ name }) => name))
    const isGone = (target: string): boolean =>
      names.has(target) || !project.targets.some(({ name }) => name === target)
    checkSharedFiles(payloads, ledger, isGone, patchers)

    // Where a game has one folder for both, a hot-reloaded file passes to the other ledger.
    for (const [place, entry] of hot.entries) {
      if (wanted.has(place) && hot.entries.delete(place))
        ledger.entries.set(place, { ...ledger.entries.get(place), ...entry })
    }
    // Any other file in a module's or campaign's folder would be part of it.
    const strays = payloads.flatMap(({ wholeFolder: folder, target }) =>
      (folder ? filesIn(game.pathOf(folder), project.settings.game).map((name) => within(folder, name)) : [])
        .filter((place) => !wanted.has(place))
        .map((place): Step => ({ ...planStep(ledger, place), clearsFor: target })),
    )
    const folders = payloads.flatMap(({ wholeFolder }) => wholeFolder ?? [])
    const removals = removalsOf(
      ledger,
      (target, place) =>
        isGone(target) && !wanted.has(place) && !folders.some((folder) => place.startsWith(`${folder}/`)),
    )
    const steps = [
      ...Array.from(wanted, ([place, content]) => planStep(ledger, place, content)),
      ...removals,
      ...strays,
    ]
    if (!flags.force && steps.some(isConflict)) return { diagnostics: conflictDiagnostics(game, steps) }

    tidyFolders(
      game,
      steps.map(({ place }) => dirname(place)),
    )
    const stale = flags.keepsHot ? [] : removalsOf(hot, isGone)
    const backups = takeSteps(game, [
      { ledger, steps },
      { ledger: hot, steps: stale.filter((step) => !isConflict(step)) },
    ])
    hot.save()
    const hiding = conflictDiagnostics(game, stale).map(
      (problem): Diagnostic => ({ ...problem, severity: 'warning', hint: 'It hides what is installed.' }),
    )
    return {
      diagnostics: [...patched.diagnostics, ...backupDiagnostics(backups), ...hiding],
      installed: payloads.flatMap(({ places }) => places.map((place) => game.pathOf(place))),
      modules: payloads.flatMap(({ module }) => module ?? []),
    }
  })
}

/** Removes what these targets, or else all, have installed or hot-reloaded, and puts back what that replaced. */
export function undoInstall(
  project: string,
  game: GameFolders,
  targets: readonly string[] | undefined,
  force = false,
): Promise<Installation> {
  return withGameFolder(game.root, (): Installation => {
    const [hot, installed] = [new Ledger(game, project, 'hot'), new Ledger(game, project, 'installed')]
    for (const place of hot.entries.keys()) installed.entries.delete(place)
    const isMeant = (target: string): boolean => targets?.includes(target) ?? true
    const plans = [hot, installed].map((ledger) => ({ ledger, steps: removalsOf(ledger, isMeant) }))
    const all = plans.flatMap(({ steps }) => steps)
    if (!force && all.some(isConflict)) return { diagnostics: conflictDiagnostics(game, all) }
    const diagnostics = backupDiagnostics(takeSteps(game, plans))
    installed.save()
    // The game would take an empty folder for a module or a campaign.
    for (const folder of new Set(all.map(({ place }) => dirname(place)))) {
      if (/^(modules|campaigns)\/./i.test(folder)) removeIfEmpty(game.pathOf(folder))
    }
    return { diagnostics, undone: all.filter(changesFile).map(({ place }) => game.pathOf(place)) }
  })
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder)
  } catch {
    // It holds someone's files.
  }
}
