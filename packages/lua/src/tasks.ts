import { fileNameOf, InputError, SourceText, type TaskContext } from '@modbuild/contract'
import { decodeText, restoreStrayBytes } from '@modbuild/io'
import { checkSyntax, type LuaVersion } from './syntax.ts'

/** The largest script of the games has under 1 MiB. */
const MAX_SIZE = 16 * 1024 ** 2

export function buildScript(context: TaskContext, path: string, version: LuaVersion): void {
  const size = context.scan(path, (file) => file.size)
  if (size > MAX_SIZE) throw new InputError('lua/too-large', `The script has ${size} bytes; the limit is 16 MiB`)
  const { bytes } = context.read(path)
  const isCompiled = bytes.toString('latin1', 0, 4) === '\x1bLua'
  const text = isCompiled ? undefined : decodeText(bytes, { keepStrayBytes: true })
  if (text !== undefined) for (const finding of checkSyntax(new SourceText(text), version)) context.report(finding)
  // Lua reads neither a byte-order mark nor UTF-16. Any other file comes back as it was.
  const plain = text === undefined ? bytes : restoreStrayBytes(text)
  if (plain.equals(bytes)) context.emitFile(fileNameOf(path), path)
  else context.emit(fileNameOf(path), plain)
}
