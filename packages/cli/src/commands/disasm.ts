import { fileNameOf, hasErrors } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { decodeText } from '@modbuild/io'
import { dialectOf } from '@modbuild/nwscript'
import { analyze, describeSubroutines, listScript, readEngineInterface, Script } from '@modbuild/nwscript/vm'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { debugTableOf } from '../scripts/debug-table.ts'
import { inScriptContext } from '../scripts/script-context.ts'

export async function disasm(
  invocation: Invocation,
  given: string,
  flags: { readonly include?: readonly string[] },
): Promise<ExitCode> {
  const path = inputPath(invocation, given)
  let listing: string[] = []
  let facts: object = {}
  const diagnostics = await inScriptContext(invocation, path, flags.include ?? [], (surroundings): void => {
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
    const sources = new Map<string, string[]>()
    const sourceOf = (name: string, line: number): string | undefined => {
      if (!sources.has(name)) sources.set(name, decodeText(read(name) ?? Buffer.alloc(0)).split(/\r\n?|\n/))
      return sources.get(name)?.[line - 1]
    }
    const api = readEngineInterface(read('nwscript'))
    const analysis = analyze(script, api, dialectOf(context.setting<string>('game')).entryParameters)
    listing = listScript(script, api, analysis, sourceOf)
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
  invocation.reporter.answer(facts, listing, diagnostics)
  return hasErrors(diagnostics) ? 1 : 0
}
