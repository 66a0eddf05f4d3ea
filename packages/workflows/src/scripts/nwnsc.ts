import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, extname, join, resolve } from 'node:path'
import { usageError } from '@modbuild/contract'
import { projectPath, ScratchFolder } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import type { Report, Setup } from '@modbuild/workspace'
import { inputPaths } from '../input-file.ts'
import { guardOutputs } from '../output-guard.ts'
import { type CompileOptions, compile } from './compile.ts'

export interface BesideOptions extends Omit<CompileOptions, 'out'> {
  /** The folder for the outputs, in place of that of each source. */
  readonly folder?: string
  /** The path of the one output. `null` writes nothing. */
  readonly file?: string | null
}

/** Compiles scripts as nwnsc does: each output goes beside its source, and keeps the letter case of its name. */
export async function compileBeside(
  setup: Setup,
  paths: readonly string[],
  { folder, file, ...options }: BesideOptions,
): Promise<Report> {
  const scratch = new ScratchFolder()
  try {
    const report = await compile(setup, paths, { ...options, out: scratch.path })
    // The outputs are named for their kind, and a project may well keep old ones among its sources.
    const guard = await guardOutputs(setup, [], paths)
    const outputs: string[] = []
    for (const path of file === null ? [] : paths) {
      const named = file ? resolve(setup.root, file) : resolve(setup.root, folder ?? dirname(path), basename(path))
      for (const extension of ['.ncs', '.ndb']) {
        const built = join(scratch.path, basename(path, extname(path)).toLowerCase() + extension)
        if (!existsSync(built)) continue
        const output = named.replace(/\.n[sc]s$/i, '') + extension
        guard.write(output, readFileSync(built))
        outputs.push(projectPath(setup.root, output))
      }
    }
    return { ...report, diagnostics: [...report.diagnostics, ...guard.diagnostics()], outputs, written: outputs }
  } finally {
    scratch.remove()
  }
}

/** nwnsc takes a name without its extension, and no folder. */
export function expandWord(setup: Setup, word: string, extension: string): string[] {
  if (kindOf(resolve(setup.root, word)) === 'folder') {
    throw usageError('not-a-script', `"${word}" is a folder. Write ${word}/*${extension}.`)
  }
  return inputPaths(setup, extname(word) === '' ? word + extension : word, extension)
}
