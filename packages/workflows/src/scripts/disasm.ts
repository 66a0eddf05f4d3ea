import { type Diagnostic, fileNameOf, memoize } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { decodeText } from '@modbuild/io'
import { dialectOf } from '@modbuild/nwscript'
import { analyze, describeSubroutines, listScript, readEngineInterface, Script } from '@modbuild/nwscript/vm'
import { inputPath, type Setup } from '@modbuild/workspace'
import { debugTableOf } from './debug-table.ts'
import { inScriptContext } from './script-context.ts'

export interface Disassembly {
  readonly diagnostics: readonly Diagnostic[]
  readonly subroutines?: ReturnType<typeof describeSubroutines>
  readonly listing?: readonly string[]
}

/** Lists and verifies the bytecode of a script. */
export async function disassemble(setup: Setup, given: string, include: readonly string[] = []): Promise<Disassembly> {
  const path = inputPath(setup, given)
  let facts: Partial<Disassembly> = {}
  const diagnostics = await inScriptContext(setup, path, include, (surroundings): void => {
    const { context, root } = surroundings
    const file = projectPath(root, path)
    const script = new Script(
      fileNameOf(file).replace(/\.ncs$/, ''),
      context.read(file).bytes,
      debugTableOf(surroundings, path),
    )
    const read = (name: string): Buffer | undefined => {
      const found = context.find(`${name}.nss`)
      return found === undefined ? undefined : context.read(found).bytes
    }
    const linesOf = memoize((name: string): string[] => decodeText(read(name) ?? Buffer.alloc(0)).split(/\r\n?|\n/))
    const sourceOf = (name: string, line: number): string | undefined => linesOf(name)[line - 1]
    const api = readEngineInterface(read('nwscript'))
    const analysis = analyze(script, api, dialectOf(context.setting<string>('game')).entryParameters)
    const listing = listScript(script, api, analysis, sourceOf)
    facts = { subroutines: describeSubroutines(script, api, analysis), listing }
    for (const { offset, message } of analysis.faults) {
      context.report({ severity: 'error', code: 'ncs/bad-code', message: `At byte ${offset}: ${message}`, file })
    }
    if (analysis.unknownActions.length === 0) return
    context.report({
      severity: 'warning',
      code: 'ncs/unknown-action',
      message: `Action ${analysis.unknownActions.join(', ')} is not known, so the stack was not followed past its calls.`,
      hint: "Point at the game's nwscript.nss with --game-data.",
      file,
    })
  })
  return { ...facts, diagnostics }
}
