// The machine and the analyzer as a library. All of it is a promise to users.

import { type EngineInterface, engineInterfaceOf } from '../ncs/engine-interface.ts'
import { API_FILE, apiOf } from '../starter-api.ts'

export { type Analysis, analyze, type Fault } from '../analysis/analyze.ts'
export { describeSubroutines, listScript, type SubroutineFacts } from '../analysis/listing.ts'
export type { ActionSignature, EngineInterface } from '../ncs/engine-interface.ts'
export { type DebugTable, readNdb } from '../ncs/read-ndb.ts'
export { type CodePlace, Script } from '../ncs/script.ts'
export type * from './host.ts'
export { OBJECT_INVALID } from './host.ts'
export { VirtualMachine } from './machine.ts'
export { formatFrames, isScriptError, ScriptError } from './script-error.ts'

/** Reads the bytes of any game's `nwscript.nss`. Without them it gives the small built-in interface. */
export function readEngineInterface(source?: Uint8Array): EngineInterface {
  const { api, ordinals } = apiOf(source && { path: API_FILE, bytes: Buffer.from(source) }, {
    encoding: 'windows-1252',
  })
  return engineInterfaceOf(api, ordinals)
}
