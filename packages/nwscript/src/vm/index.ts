// The machine and the analyzer as a library. All of it is a promise to users.
import { type EngineInterface, engineInterfaceOf } from '../ncs/engine-interface.ts'
import { starterApi } from '../starter-api.ts'
import { Unit } from '../unit.ts'

export { type Analysis, analyze, type Fault } from '../analysis/analyze.ts'
export { describeSubroutines, listScript, type SubroutineFacts } from '../analysis/listing.ts'
export type { ActionSignature, EngineInterface } from '../ncs/engine-interface.ts'
export { type DebugTable, readNdb } from '../ncs/read-ndb.ts'
export { type CodePlace, Script } from '../ncs/script.ts'
export type * from './host.ts'
export { OBJECT_INVALID } from './host.ts'
export { VirtualMachine } from './machine.ts'
export { formatFrames, isScriptError, ScriptError } from './script-error.ts'

/** From the bytes of any game's `nwscript.nss`; without them, the small built-in one. */
export function readEngineInterface(source?: Uint8Array): EngineInterface {
  if (source)
    return engineInterfaceOf(
      new Unit('nwscript.nss', Buffer.from(source), { encoding: 'windows-1252', allowsDefine: true }),
    )
  const { api, ordinals } = starterApi()
  return engineInterfaceOf(api, ordinals)
}
