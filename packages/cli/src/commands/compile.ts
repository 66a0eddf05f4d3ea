import { dirname, resolve } from 'node:path'
import { type Project, type Target, usageError } from '@modbuild/contract'
import type { BuilderOptions } from '@modbuild/core'
import { projectPath } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { type BuildFlags, builderOptions, scriptFlags, withSurroundings } from '../open-project.ts'
import { runBuild } from './build.ts'

export interface CompileFlags extends BuildFlags {
  readonly out: string
  readonly include?: readonly string[]
  readonly dialect?: string
  readonly encoding?: string
}

/** A glob that matches just this path. */
export function globOf(root: string, path: string): string {
  return (projectPath(root, path) || '.').replace(/[\\*?[\]{}()|!]/g, '\\$&')
}

/** What `--include` names: one file, or what matches `below` in a folder. */
export function includeGlob(invocation: Invocation, root: string, path: string, below: string): string {
  const found = inputPath(invocation, path)
  return kindOf(found) === 'folder' ? `${globOf(root, found)}/${below}` : globOf(root, found)
}

/** Scripts to `.ncs` without a project: it is built as one whose only target is a folder. */
export async function compile(
  invocation: Invocation,
  paths: readonly string[],
  flags: CompileFlags,
): Promise<ExitCode> {
  if (/\.(ncs|nss)$/i.test(flags.out) && kindOf(resolve(invocation.cwd, flags.out)) !== 'folder') {
    const hint = `Each script keeps its name. Write --out ${dirname(flags.out)}.`
    throw usageError('not-a-folder', `--out takes a folder, and "${flags.out}" is the name of a script.`, hint)
  }
  const options = compileOptions(invocation, paths, flags)
  const targets = options.project.targets.map(({ name }) => name)
  // Each script stands alone, so one that fails is no reason to hold back the others.
  return runBuild(invocation, options, { targets, keepGoing: true, strict: invocation.flags.strict })
}

export function compileOptions(invocation: Invocation, paths: readonly string[], flags: CompileFlags): BuilderOptions {
  const { cwd: root, flags: shared } = invocation
  const glob = (path: string): string => globOf(root, path)
  const inputs = paths.map((path) => inputPath(invocation, path))
  const files = inputs.filter((path) => kindOf(path) !== 'folder')
  const stranger = files.find((path) => !/\.nss$/i.test(path))
  if (stranger) throw usageError('not-a-script', `"${projectPath(root, stranger)}" is not an .nss file.`)

  const target: Target = {
    name: 'scripts',
    out: `${projectPath(root, resolve(root, flags.out)) || '.'}/`,
    sources: inputs.map((path) => (files.includes(path) ? glob(path) : `${glob(path)}/**/*.nss`)),
    exclude: [],
    includeDirs: [
      ...new Set(files.map((path) => `${glob(dirname(path))}/*.nss`)),
      ...(flags.include ?? []).map((path) => includeGlob(invocation, root, path, '**/*.nss')),
    ],
    omit: ['*.nss'],
    uses: [],
    onDuplicate: 'error',
    onBadName: 'error',
    followLinks: true,
    settings: {
      scripts: { ...scriptFlags(flags), dialect: flags.dialect, refusesBrokenIncludes: true, lints: false },
      packsTestNames: true,
    },
  }
  const settings = withSurroundings(invocation, flags.encoding ? { encoding: getEncoding(flags.encoding).name } : {})
  const project: Project = { root, settings, targets: [target] }
  const cacheDir = shared.cache && shared.cacheDir ? resolve(root, shared.cacheDir) : undefined
  return builderOptions(invocation, project, { scriptsOnly: true }, cacheDir)
}
