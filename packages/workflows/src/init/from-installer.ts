import { basename, join, resolve } from 'node:path'
import { findPathIn, plainDisk } from '@modbuild/archives'
import { type Diagnostic, DiagnosticList, tidyDiagnostics, usageError } from '@modbuild/contract'
import { projectPath, readLocation } from '@modbuild/files'
import { getEncoding } from '@modbuild/io'
import {
  checkVariant,
  type GameFolder,
  INSTALLER_FORMAT,
  importVariant,
  readVariants,
  type Variant,
} from '@modbuild/tslpatcher'
import { inputPath, type Setup } from '@modbuild/workspace'
import { stringify } from 'yaml'
import { findInstaller, openInstaller, withFrames } from '../installer-folder.ts'
import { CONFIG, gameDataFrom, importedProjectFiles, refuseProjectAt, writeNewFiles } from './new-files.ts'

export interface ImportedInstaller {
  readonly diagnostics: readonly Diagnostic[]
  /** There is no config if the installer could not be read. */
  readonly config?: string
  readonly created: readonly string[]
}

/** Makes a project with a target for each variant of a KotOR installer. It gives nothing if `from` is no installer. */
export function initFromInstaller(
  setup: Setup,
  folder: string,
  flags: { from: string; encoding?: string },
): ImportedInstaller | undefined {
  const place = findInstaller(inputPath(setup, flags.from))
  if (!place) return undefined
  const root = resolve(setup.root, folder)
  refuseProjectAt(root, 'Name another folder.')
  if (['src', 'include'].some((name) => plainDisk.list(join(root, name)).length > 0)) {
    throw usageError('not-empty', `"${root}" already has sources in it.`, 'Name another folder.')
  }
  const encoding = flags.encoding && getEncoding(flags.encoding).name
  const faults = new DiagnosticList()
  const variants = readVariants(openInstaller(place.folder, setup.root), { game: 'kotor', encoding }, faults, place.ini)
  const options = { game: setup.game ?? gameOf(variants), encoding }
  for (const variant of variants) checkVariant(variant, options, faults)
  const finish = (all: readonly Diagnostic[]): Diagnostic[] => withFrames(setup.root, tidyDiagnostics(all))
  if (variants.length === 0) return { diagnostics: finish(faults.all), created: [] }

  const gameData = (setup.gameData ?? []).map((path) => inputPath(setup, path))
  const game: GameFolder = (name) => {
    const path = findPathIn(gameData, name, plainDisk)
    return path === undefined ? undefined : (): Buffer => readLocation({ path }, path)
  }
  // What the installer itself would skip does not stop the import.
  const diagnostics = faults.all.map(
    (fault): Diagnostic => (fault.severity === 'error' ? { ...fault, severity: 'warning' } : fault),
  )
  const files = new Map<string, Buffer | string>()
  const targets = new Map<string, object>()
  for (const variant of variants) {
    const { sources, includes, installer, losses } = importVariant(variant, game, options)
    for (const loss of losses) diagnostics.push(loss)
    const stem = variants.length > 1 ? (variant.name ?? '').toLowerCase().replace(/\W+/g, '_') : 'mod'
    const name = targets.has(stem) || !/^[a-z]/.test(stem) ? `variant${targets.size + 1}` : stem
    const [src, include] = ['src', 'include'].map((top) => (variants.length > 1 ? `${top}/${name}` : top))
    for (const [path, content] of sources) files.set(`${src}/${path}`, content)
    for (const [path, content] of includes) files.set(`${include}/${path}`, content)
    targets.set(name, {
      format: INSTALLER_FORMAT,
      out: `${variants.length > 1 ? name : basename(root)}/`,
      sources: src,
      includeDirs: includes.size > 0 ? include : undefined,
      installer: Object.fromEntries(Object.entries(installer).filter(([, value]) => Object.keys(value).length > 0)),
    })
  }
  // A file that asks for nothing is most likely the wrong one, or damaged.
  if (faults.hasErrors && ![...files.keys()].some((path) => /^src\/(?!.*info\.rtf$)/.test(path))) {
    return { diagnostics: finish(faults.all), created: [] }
  }
  if (variants.length > 1) {
    const message = 'Each variant is now an installer of its own, since modbuild writes no namespaces.ini'
    diagnostics.push({ severity: 'warning', code: 'installer/not-carried', message })
  }
  const defaultTargets = variants.length > 1 ? [...targets.keys()][0] : undefined
  const config = stringify({
    game: options.game,
    encoding,
    gameData: gameDataFrom(root, setup),
    defaultTargets,
    targets,
  })
  const created = writeNewFiles(root, new Map([...files, ...importedProjectFiles(setup.host, config)]))
  return { diagnostics: finish(diagnostics), config: projectPath(setup.root, join(root, CONFIG)), created }
}

function gameOf(variants: readonly Variant[]): 'kotor' | 'kotor2' {
  const lines = variants.flatMap(({ instructions }) => instructions.settings)
  return lines.some(({ key, value }) => /^lookupgamenumber$/i.test(key) && value === '2') ? 'kotor2' : 'kotor'
}
