import { fileNameOf, type TaskContext, unlessFaulty } from '@modbuild/contract'
import { analyze } from '../analysis/analyze.ts'
import { dialectOf } from '../dialects/dialect.ts'
import type { EngineInterface } from '../ncs/engine-interface.ts'
import { Script } from '../ncs/script.ts'
import { API_FILE, hasStarterApi } from '../starter-api.ts'
import { readEngineInterface } from '../vm/index.ts'

const HINT = 'The game would stop the script there. Compile it again from its source.'
/** Without the game's own file, calls of actions cannot be judged, so no path is followed past one. */
const NO_ACTIONS: EngineInterface = { actions: new Map(), structures: [] }

let known: { readonly hash: string; readonly api: EngineInterface } | undefined

/** Packs a compiled script as it is. Its faults are warnings, since other tools pack it without a look. */
export function runVerify(context: TaskContext, path: string): void {
  const fileName = fileNameOf(path)
  const name = fileName.slice(0, -'.ncs'.length)
  const game = context.setting<string>('game')
  context.emitFile(fileName, path)
  // The games that have no starter API have instructions of their own, which the analyzer does not know.
  if (context.sources(`${name}.nss`).length > 0 || !hasStarterApi(game)) return
  const warn = (code: string, message: string): void =>
    context.report({ severity: 'warning', code, message, hint: HINT, file: path })
  const { bytes } = context.read(path)
  const read = (): Script => new Script(name, bytes)
  const script = unlessFaulty(read, ({ code, message }) => warn(code, message))
  if (!script) return
  const apiPath = context.find(API_FILE)
  const file = apiPath === undefined ? undefined : context.read(apiPath)
  if (file && known?.hash !== file.hash) known = { hash: file.hash, api: readEngineInterface(file.bytes) }
  const api = (file && known?.api) ?? NO_ACTIONS
  const { faults, unknownActions } = analyze(script, api, dialectOf(game).entryParameters)
  for (const { offset, message } of faults) warn('ncs/bad-code', `At byte ${offset}: ${message}`)
  if (file && unknownActions.length > 0) {
    warn('ncs/unknown-action', `It calls action ${unknownActions.join(', ')}, which the game's nwscript.nss lacks.`)
  }
}
