import { basename, resolve } from 'node:path'
import { harden, hasErrors } from '@modbuild/core'
import { explainSystemError } from '@modbuild/core/errors'
import type { Replacement } from '@modbuild/core/files/file-writer'
import { startReplacement } from '@modbuild/core/files/guard'
import { projectPath } from '@modbuild/core/files/paths'
import { FORMATS, type FormatOptions } from '../formats/formats.ts'
import { type ExitCode, type Invocation, inputPath, usageError } from '../invocation.ts'
import { guardOutputs } from '../output-guard.ts'
import { InputFile } from './single-file.ts'
import { type SoundFlags, soundOptions } from './sound-options.ts'

export async function convert(
  invocation: Invocation,
  from: string,
  to: string,
  flags: { encoding?: string } & SoundFlags,
): Promise<ExitCode> {
  const { cwd, reporter } = invocation
  const input = new InputFile(invocation, from)
  const outPath = resolve(cwd, to)
  const guard = await guardOutputs(invocation, [outPath], [input.path])
  guard.check(outPath)
  const [fromName, toName] = [input.path, outPath].map((path) => basename(path).toLowerCase())
  const converter = FORMATS.map((format) => format.converter?.(fromName, toName)).find(Boolean)
  if (!converter) {
    const hint = `The names choose the formats: ${FORMATS.flatMap((format) => format.conversions ?? []).join('; ')}.`
    throw usageError('no-conversion', `There is no conversion from ${fromName} to ${toName}.`, hint)
  }
  const gameData = invocation.flags.gameData?.map((path) => inputPath(invocation, path))
  const options: FormatOptions = {
    game: invocation.flags.game,
    encoding: flags.encoding,
    sound: soundOptions(invocation, flags),
    path: input.path,
    gameData,
    warn: input.report,
  }
  const judged = (): typeof input.diagnostics =>
    invocation.flags.strict ? input.diagnostics.map(harden) : input.diagnostics
  const shown = projectPath(cwd, outPath)
  await input.attempt(async (): Promise<void> => {
    const bytes = 'stream' in converter ? undefined : await converter(input.bytes, options)
    if (hasErrors(judged())) return
    let file: Replacement | undefined
    try {
      file = startReplacement(outPath)
      if (bytes) file.write(bytes)
      else if ('stream' in converter) await converter.stream(input.path, file, options)
      if (!hasErrors(judged())) guard.commit(file)
    } catch (error) {
      throw explainSystemError(error, 'write', shown)
    } finally {
      file?.discard()
    }
  })
  const ok = !hasErrors(judged())
  const outputs = ok ? [shown] : []
  reporter.finish({ ok, diagnostics: [...judged(), ...guard.diagnostics()], outputs, written: outputs })
  return ok ? 0 : 1
}
