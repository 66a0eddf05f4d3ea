import { basename, dirname, resolve } from 'node:path'
import { folderContainer, layeredLibrary, openGameData, plainDisk } from '@modbuild/archives'
import { type FormatContext, hardenIf, hasErrors, type NearbyFiles, usageError } from '@modbuild/contract'
import { explainSystemError, projectPath, type Replacement, readLocation, startReplacement } from '@modbuild/files'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { guardOutputs } from '../output-guard.ts'
import { FORMATS } from '../plugins.ts'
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
  const options: FormatContext = {
    game: invocation.flags.game,
    encoding: flags.encoding,
    sound: soundOptions(invocation, flags),
    nearby: (game: string): NearbyFiles => openNearby(input.path, gameData ?? [], game),
    warn: input.report,
  }
  const judged = (): typeof input.diagnostics => hardenIf(invocation.flags.strict, input.diagnostics)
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

/** The files beside one, and then the game's data. */
function openNearby(path: string, gameData: readonly string[], game: string): NearbyFiles {
  const rest = openGameData(gameData, plainDisk, { game }).flatMap(({ containers }) => containers)
  const library = layeredLibrary('game', 'game', [folderContainer(dirname(path), plainDisk), ...rest])
  const read = (name: string): ReturnType<NearbyFiles['read']> => {
    const location = library.locate(name)
    if (!location) return undefined
    const isLoose = basename(location.path).toLowerCase() === name
    return { path: isLoose ? location.path : `game:${name}`, bytes: readLocation(location, location.path) }
  }
  return { names: (): Iterable<string> => library.names(), read }
}
