import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, extname, join, resolve } from 'node:path'
import { hasErrors, nameMatcher, usageError } from '@modbuild/contract'
import { Builder } from '@modbuild/core'
import { projectPath } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { guardOutputs } from '../output-guard.ts'
import { compileOptions } from './compile.ts'
import { disasm } from './disasm.ts'

export interface NwnscFlags {
  readonly b?: string
  readonly r?: string
  readonly i?: string
  readonly n?: string
  readonly h?: string
  readonly m?: string
  readonly O?: string
  readonly e?: boolean
  readonly g?: boolean
  readonly d?: boolean
  readonly w?: boolean
  readonly convertUtf8?: boolean
}

/** Given to `-r` in place of a file name, as editors do that only want the errors. */
const SKIP_OUTPUT = 'SKIP_OUTPUT'

/** `compile` under the flags of nwnsc, so that a script which calls that tool needs one word changed. */
export async function nwnsc(given: Invocation, words: readonly string[], flags: NwnscFlags): Promise<ExitCode> {
  const { cwd, flags: shared, reporter } = given
  const gameData = flags.n === undefined ? shared.gameData : [...(shared.gameData ?? []), flags.n]
  const game = shared.game ?? (flags.m === '1.69' ? 'nwn' : undefined)
  const invocation: Invocation = { ...given, flags: { ...shared, game, gameData, userDir: flags.h ?? shared.userDir } }
  const include = (flags.i ?? '').split(';').filter((folder) => folder !== '' && existsSync(resolve(cwd, folder)))
  const paths = words.flatMap((word) => filesFor(invocation, word, flags.d ? '.ncs' : '.nss'))
  if (flags.d) {
    let code: ExitCode = 0
    for (const path of paths) code = (await disasm(invocation, path, { include })) || code
    return code
  }
  const onlyChecks = flags.r === SKIP_OUTPUT
  if (flags.r !== undefined && !onlyChecks && paths.length > 1)
    throw usageError('one-output', '-r names one output, so it takes one script.')

  const scratch = mkdtempSync(join(tmpdir(), 'modbuild-'))
  const options = compileOptions(invocation, paths, {
    out: scratch,
    include,
    O: flags.O,
    debug: flags.g,
    convertUtf8: flags.convertUtf8,
    dialect: flags.e ? 'nwnsc' : undefined,
  })
  const builder = new Builder(options)
  try {
    const report = await builder.build({
      targets: [options.project.targets[0].name],
      keepGoing: true,
      strict: shared.strict,
    })
    const copies = paths.flatMap((path) =>
      ['.ncs', '.ndb'].flatMap((extension) => {
        const built = join(scratch, basename(path, extname(path)).toLowerCase() + extension)
        if (onlyChecks || !existsSync(built)) return []
        const named =
          flags.r === undefined ? resolve(cwd, flags.b ?? dirname(path), basename(path)) : resolve(cwd, flags.r)
        return { built, path: named.replace(/\.n[sc]s$/i, '') + extension }
      }),
    )
    // The outputs are named for their kind, and a project may well keep old ones among its sources.
    const guard = await guardOutputs(invocation, [], paths)
    for (const { built, path } of copies) guard.write(path, readFileSync(built))
    const outputs = copies.map(({ path }) => projectPath(cwd, path))
    const shown = report.diagnostics.filter(({ severity }) => severity === 'error' || !flags.w)
    const diagnostics = [...shown, ...guard.diagnostics()]
    reporter.finish({ ...report, diagnostics, outputs, written: outputs })
    return hasErrors(diagnostics) ? 1 : 0
  } finally {
    builder.close()
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
  }
}

/** nwnsc expands wildcards itself, as Windows does not, and takes a name without its extension. */
function filesFor(invocation: Invocation, word: string, extension: string): string[] {
  const path = resolve(invocation.cwd, word)
  if (kindOf(path) === 'folder') throw usageError('not-a-script', `"${word}" is a folder. Write ${word}/*${extension}.`)
  if (/[*?]/.test(basename(path)) && kindOf(dirname(path)) === 'folder') {
    const isMatch = nameMatcher([basename(path).toLowerCase()])
    const names = readdirSync(dirname(path)).filter(
      (name) => isMatch(name.toLowerCase()) && name.toLowerCase().endsWith(extension),
    )
    if (names.length > 0) return names.sort().map((name) => join(dirname(path), name))
  }
  return [inputPath(invocation, extname(word) === '' ? word + extension : word)]
}
