import { dirname, resolve } from 'node:path'
import { type Target, usageError } from '@modbuild/contract'
import { globOf, projectPath } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import {
  inputPath,
  type OpenProject,
  projectOfTarget,
  type Report,
  type Setup,
  scriptOptions,
  withSurroundings,
  withWorkspace,
} from '@modbuild/workspace'
import { inputPaths } from '../input-file.ts'

export interface CompileOptions {
  readonly out: string
  readonly include?: readonly string[]
  readonly dialect?: string
  readonly encoding?: string
}

/** What `--include` names: one file, or what matches `below` in a folder. */
export function includeGlob(setup: Setup, root: string, path: string, below: string): string {
  const found = inputPath(setup, path)
  return kindOf(found) === 'folder' ? `${globOf(root, found)}/${below}` : globOf(root, found)
}

/** Compiles scripts without a project. They are built as one whose only target is a folder. */
export function compile(setup: Setup, paths: readonly string[], options: CompileOptions): Promise<Report> {
  const { root } = setup
  const { out, include = [], dialect, encoding } = options
  if (/\.(ncs|nss)$/i.test(out) && kindOf(resolve(root, out)) !== 'folder') {
    const hint = `Each script keeps its name. Write --out ${dirname(out)}.`
    throw usageError('not-a-folder', `--out takes a folder, and "${out}" is the name of a script.`, hint)
  }
  const inputs = paths.flatMap((path) => inputPaths(setup, path, '.nss'))
  const files = inputs.filter((path) => kindOf(path) !== 'folder')
  const stranger = files.find((path) => !/\.nss$/i.test(path))
  if (stranger) throw usageError('not-a-script', `"${projectPath(root, stranger)}" is not an .nss file.`)

  const target: Partial<Target> = {
    name: 'scripts',
    out: `${projectPath(root, resolve(root, out)) || '.'}/`,
    sources: inputs.map((path) => globOf(root, path) + (files.includes(path) ? '' : '/**/*.nss')),
    includeDirs: [
      ...new Set(files.map((path) => `${globOf(root, dirname(path))}/*.nss`)),
      ...include.map((path) => includeGlob(setup, root, path, '**/*.nss')),
    ],
    omit: ['*.nss'],
    onDuplicate: 'error',
    onBadName: 'error',
    followLinks: true,
    settings: {
      scripts: { ...scriptOptions(setup), dialect, refusesBrokenIncludes: true, lints: false },
      packsTestNames: true,
    },
  }
  const opened = projectOfTarget(
    setup,
    target,
    withSurroundings(setup, encoding ? { encoding: getEncoding(encoding).name } : {}),
  )
  const load = (): OpenProject => ({ ...opened, recipe: { ...opened.recipe, only: 'scripts' } })
  // Each script stands alone, so one that fails is no reason to hold back the others.
  return withWorkspace(setup, (workspace) => workspace.build({ keepGoing: true }), load)
}
