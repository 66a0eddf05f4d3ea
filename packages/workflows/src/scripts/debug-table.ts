import { existsSync, readFileSync } from 'node:fs'
import { projectPath } from '@modbuild/files'
import { inFile } from '@modbuild/games'
import { type DebugTable, decodeNcs, readNdb } from '@modbuild/nwscript'
import type { ScriptContext } from './script-context.ts'

/** The `.ndb` that lies beside an `.ncs`, unless it was left there by an earlier compile. */
export function debugTableOf({ context, root }: ScriptContext, ncs: string): DebugTable | undefined {
  const path = ['ndb', 'NDB']
    .map((extension) => ncs.replace(/ncs$/i, extension))
    .find((one) => one !== ncs && existsSync(one))
  if (path === undefined) return undefined
  const [file, script] = [projectPath(root, path), projectPath(root, ncs)]
  const table = inFile(file, () => readNdb(readFileSync(path)))
  const { bytes } = context.read(script)
  const borders = new Set([...inFile(script, () => decodeNcs(bytes)).map(({ offset }) => offset), bytes.length])
  if (table.functions.every(({ start, end }) => borders.has(start) && borders.has(end))) return table
  context.report({
    severity: 'warning',
    code: 'ndb/stale',
    message: 'This debug file was made for other bytecode, so its names and lines are not used.',
    hint: 'Compile again with --debug, or delete it.',
    file,
  })
  return undefined
}
