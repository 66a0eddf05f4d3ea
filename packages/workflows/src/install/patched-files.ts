// Works out what the installers that a project has built would do to a KotOR game.
import { join, resolve } from 'node:path'
import {
  type Diagnostic,
  DiagnosticList,
  hashOf,
  InputError,
  memoize,
  type Project,
  type Target,
} from '@modbuild/contract'
import { hashFile, readLocation } from '@modbuild/files'
import { kindOf, profileOf } from '@modbuild/games'
import { applyVariant, type GameFolder, type InstallOptions, readVariants, StagedGame } from '@modbuild/tslpatcher'
import { openInstaller } from '../installer-folder.ts'
import type { Ledger } from './ledger.ts'
import type { Payload } from './payloads.ts'
import type { Content } from './placement.ts'

/** Gives the game's files as they were before this project's last install, so that nothing is added twice. */
function gameBefore({ game, entries }: Ledger): GameFolder {
  return memoize((wanted: string): ReturnType<GameFolder> => {
    const place = game.spelled(wanted)
    const [entry, current] = [entries.get(place), game.pathOf(place)]
    const isOurs = entry && (kindOf(current) !== 'file' || entry.hashes.includes(hashFile(current)))
    const path = isOurs ? entry.backup && join(game.root, entry.backup) : current
    if (path && kindOf(path) === 'file') return (): Buffer => readLocation({ path }, path)
    if (!path || !isOurs) return undefined
    const hint = `Put the game's own file back, and run "modbuild install --force".`
    throw new InputError('install/no-backup', `The backup of ${place} is gone, so it cannot be patched again.`, {
      file: path,
      hint,
    })
  })
}

/** All installers work on one game, in order. So each sees the rows and strings that those before it have added. */
export function patchedFiles(
  project: Project,
  targets: readonly Target[],
  ledger: Ledger,
): { readonly payloads: Payload[]; readonly diagnostics: readonly Diagnostic[] } {
  const staged = new StagedGame(gameBefore(ledger), profileOf(project.settings))
  const findings = new DiagnosticList()
  const owners = new Map<string, string>()
  for (const target of targets) {
    const before = new Map(staged.files)
    const options = { ...project.settings, ...target.settings } as InstallOptions
    const folder = openInstaller(resolve(project.root, target.out as string), project.root)
    for (const variant of readVariants(folder, options, findings)) applyVariant(variant, staged, options, findings)
    for (const [place, file] of staged.files) if (before.get(place) !== file) owners.set(place, target.name)
  }
  if (findings.hasErrors) return { payloads: [], diagnostics: findings.all }

  const payloads = targets.map(({ name: target }): Payload => {
    const files = new Map<string, Content>()
    for (const [place, { read, isPatched }] of staged.files) {
      if (owners.get(place) !== target) continue
      files.set(ledger.game.spelled(place), { target, isPatched, hash: hashOf(read()), stream: (take) => take(read()) })
    }
    return { target, files, places: [...new Set([...files.keys()].map((place) => place.split('/')[0]))] }
  })
  return { payloads, diagnostics: findings.all }
}

/** Two targets that change one file must be installed in one run, or the later would undo the earlier. */
export function checkSharedFiles(
  payloads: readonly Payload[],
  { entries }: Ledger,
  isGone: (target: string) => boolean,
  patchers: readonly Target[],
): void {
  const isPatcher = (name: string): boolean => patchers.some((target) => target.name === name)
  for (const { target, files } of payloads.filter((payload) => isPatcher(payload.target))) {
    for (const place of files.keys()) {
      const earlier = entries.get(place)?.target
      const rival = payloads.find((other) => other.target !== target && other.files.has(place))?.target
      const other = rival ?? (earlier === undefined || isGone(earlier) ? undefined : earlier)
      if (other === undefined) continue
      const hint = rival ? `Move that file's source into "${target}".` : `Run "modbuild install ${other} ${target}".`
      throw new InputError('install/same-place', `The targets "${other}" and "${target}" both change ${place}.`, {
        hint,
      })
    }
  }
}
