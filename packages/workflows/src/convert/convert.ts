import { basename, dirname, resolve } from 'node:path'
import type { Worker } from 'node:worker_threads'
import { folderContainer, layeredLibrary, openGameData, plainDisk } from '@modbuild/archives'
import { findConfig, loadConfig } from '@modbuild/config'
import {
  type Diagnostic,
  extensionOf,
  type FormatContext,
  findConverter,
  hardenIf,
  hasErrors,
  type NearbyFiles,
  once,
  type ResourceLookup,
  type SoundRequest,
  usageError,
} from '@modbuild/contract'
import { explainSystemError, projectPath, type Replacement, readLocation, startReplacement } from '@modbuild/files'
import { configOptions, inputPath, jobsOf, type Setup, startWorker } from '@modbuild/workspace'
import { type FilesReport, InputFile } from '../input-file.ts'
import { guardOutputs } from '../output-guard.ts'
import { type FormatInput, withFormats } from '../plugin-input.ts'

export interface ConvertOptions extends Pick<SoundRequest, 'id' | 'mono' | 'bitRate'> {
  readonly encoding?: string
}

/** Converts one file. The two names choose the formats. */
export async function convert(setup: Setup, from: string, to: string, options: ConvertOptions): Promise<FilesReport> {
  const input = new InputFile(setup, from)
  const outPath = resolve(setup.root, to)
  const [shown, toName] = [projectPath(setup.root, outPath), basename(outPath).toLowerCase()]
  const guard = await guardOutputs(setup, [outPath], [input.path])
  guard.check(outPath)
  const lookup = lookupOf(setup, /\.ya?ml$/i.test(from) ? input.path : outPath)
  const context = { ...contextFor(setup, input, options), lookup }
  const judged = (): Diagnostic[] => hardenIf(setup.strict, input.diagnostics)
  const write = async ({ formats, file, name }: FormatInput): Promise<void> => {
    const isBuilt = file !== input && extensionOf(name) === extensionOf(toName)
    const converter = isBuilt ? (bytes: Buffer): Buffer => bytes : findConverter(formats, name, toName)
    if (!converter) {
      const hint = `The names choose the formats: ${formats.flatMap((format) => format.conversions ?? []).join('; ')}.`
      throw usageError('no-conversion', `There is no conversion from ${name} to ${toName}.`, hint)
    }
    const bytes = 'stream' in converter ? undefined : await converter(file.bytes, context)
    if (hasErrors(judged())) return
    await writeOutput(outPath, shown, async (output: Replacement): Promise<void> => {
      if ('stream' in converter) await converter.stream(file.path, output, context)
      else output.write(bytes as Uint8Array)
      if (!hasErrors(judged())) guard.commit(output)
    })
  }
  await withFormats(setup, input, (format, name) => format.converter?.(name, toName), write)
  return { diagnostics: [...judged(), ...guard.diagnostics()], outputs: hasErrors(judged()) ? [] : [shown] }
}

/** What `write` does not commit is thrown away. */
export async function writeOutput(path: string, shown: string, write: (output: Replacement) => unknown): Promise<void> {
  let output: Replacement | undefined
  try {
    output = startReplacement(path)
    await write(output)
  } catch (error) {
    throw explainSystemError(error, 'write', shown)
  } finally {
    output?.discard()
  }
}

export function contextFor(setup: Setup, input: InputFile, { encoding, ...sound }: ConvertOptions): FormatContext {
  const given = setup.codebooks?.map((path) => inputPath(setup, path))
  const codebooks = async (): Promise<readonly string[]> => {
    const config = given || findConfig(setup.root) === undefined ? undefined : await loadConfig(configOptions(setup))
    return given ?? (config?.project.settings.codebooks as readonly string[] | undefined) ?? []
  }
  const startThread = jobsOf(setup) > 1 ? (): Worker => startWorker(setup, { kind: 'sound' }) : undefined
  const nearby = nearbyFilesOf(setup, input.path)
  return { game: setup.game, encoding, sound: { ...sound, codebooks, startThread }, nearby, warn: input.report }
}

/** Few files need a lookup, so its code is loaded when it is first asked. */
export function lookupOf(setup: Setup, path: string): ResourceLookup {
  const load = once(async () => (await import('../lookups.ts')).lookupNear(setup, path, nearbyFilesOf(setup, path)))
  return {
    resource: async (name: string, isBeneath: boolean) => (await load()).resource(name, isBeneath),
    rowLabels: async (table: string) => (await load()).rowLabels(table),
  }
}

export function nearbyFilesOf(setup: Setup, path: string): (game: string) => NearbyFiles {
  const gameData = setup.gameData?.map((each) => inputPath(setup, each))
  return (game: string): NearbyFiles => openNearby(path, gameData ?? [], game)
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
