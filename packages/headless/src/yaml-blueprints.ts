// Where nothing is built, a blueprint in YAML still needs its parent and the labels of its tables.
import { hashOf, InputError, isInputError, type ResourceLookup, type SourceFile } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { formOf, openBlueprint, readGff, textOptions, writeGff } from '@modbuild/gff'
import { rowLabels } from '@modbuild/twoda'
import { isBinaryGff } from './mod-data.ts'
import { listIn, valueIn } from './state/fields.ts'

type Read = (name: string, isBeneath: boolean) => Promise<SourceFile | undefined> | SourceFile | undefined

interface Converted {
  /** These are the files that it was made from, each with its hash. */
  readonly inputs: readonly (readonly [name: string, isBeneath: boolean, hash: string | undefined])[]
  readonly file: SourceFile
}

/** Each new world opens all blueprints, so the worlds of this thread share the last result for each path. */
const converted = new Map<string, Converted>()

function labelsIn({ path, bytes }: SourceFile, name: string, game: GameId | undefined): string[] | undefined {
  if (name.endsWith('.2da')) return rowLabels(bytes, name, { game })
  const { root } = readGff(bytes, isBinaryGff(bytes) ? 'binary' : formOf(path), textOptions())
  return listIn(root, 'FactionList').map((faction) => String(valueIn(faction, 'FactionName') ?? ''))
}

async function isCurrent({ inputs }: Converted, read: Read): Promise<boolean> {
  for (const [name, isBeneath, hash] of inputs) if ((await read(name, isBeneath))?.hash !== hash) return false
  return true
}

/** Gives the blueprint in its binary form. A fault is given and not thrown, as no script may ask for that blueprint. */
export async function binaryBlueprint(
  resource: string,
  source: SourceFile,
  read: Read,
  game: GameId | undefined,
): Promise<SourceFile | InputError> {
  const known = converted.get(source.path)
  if (known && (await isCurrent(known, read))) return known.file
  const inputs: Converted['inputs'][number][] = [[resource, false, source.hash]]
  const noting = async (name: string, isBeneath: boolean): Promise<SourceFile | undefined> => {
    const file = await read(name, isBeneath)
    inputs.push([name, isBeneath, file?.hash])
    return file
  }
  const lookup: ResourceLookup = {
    resource: noting,
    rowLabels: (name: string) => noting(name, false).then((file) => file && labelsIn(file, name, game)),
  }
  try {
    const options = await openBlueprint({ resource, bytes: source.bytes }, textOptions(), lookup)
    const bytes = writeGff(readGff(source.bytes, 'yaml', options))
    const file = { path: source.path, bytes, hash: hashOf(bytes) }
    converted.set(source.path, { inputs, file })
    return file
  } catch (error) {
    if (!isInputError(error)) throw error
    return new InputError(error.code, `${source.path}: ${error.message}`)
  }
}
