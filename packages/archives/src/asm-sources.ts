import { InputError, type TaskContext } from '@modbuild/contract'
import { inFile } from '@modbuild/games'
import { readAsm } from './asm-binary.ts'
import { type AsmIndex, extensionIndexOf, type IndexedContainer } from './asm-index.ts'
import { readAsmPatch, readAsmXml } from './asm-xml.ts'

function isPatch(path: string): boolean {
  return /\.patch\.xml$/i.test(path)
}

function readWhole(context: TaskContext, file: string): AsmIndex {
  const { bytes } = context.read(file)
  if (/\.xml$/i.test(file)) return inFile(file, () => readAsmXml(bytes, file))
  const index = inFile(file, () => readAsm(bytes))
  return { ...index, containers: index.containers.map((container) => ({ ...container, place: { file } })) }
}

/** Sizes are left out, since they follow from the container's files. */
function outlineOf({ type, flags, parentName, primitives }: IndexedContainer): string {
  const files = primitives.map((each) => [each.name, each.type, each.allocator, extensionIndexOf(each)])
  return JSON.stringify([type, flags, parentName, files]).toLowerCase()
}

/**
 * Joins the sources of an index. A container is one unit, so each takes the place of the one of its name. The first
 * whole index of the mod stands in for the game's, as it does in the game.
 */
export async function loadIndex(context: TaskContext, name: string): Promise<AsmIndex> {
  const sources = context.sources(name)
  const [first, ...others] = sources.filter((path) => !isPatch(path)).map((path) => readWhole(context, path))
  if (first && sources.length === 1) return first
  const beneath = await context.resource(name, { beneath: true })
  const base = beneath && inFile(beneath.path, () => readAsm(beneath.bytes))
  const start = first ?? base
  if (!start) {
    const hint = "Point at the game's own with --game-data, or give a whole index."
    throw new InputError('asm/no-base', `There is no ${name} for this patch to go on top of.`, {
      file: sources[0],
      hint,
    })
  }
  const keyOf = (container: IndexedContainer): string => container.name.toLowerCase()
  const known = new Map(base?.containers.map((container) => [keyOf(container), outlineOf(container)]))
  const isInherited = (container: IndexedContainer): boolean => known.get(keyOf(container)) === outlineOf(container)
  const joined = new Map(start.containers.map((container) => [keyOf(container), container]))
  const changed = new Map<string, IndexedContainer>()
  const change = (container: IndexedContainer): void => {
    const rival = changed.get(keyOf(container))
    if (rival && outlineOf(rival) !== outlineOf(container)) {
      const message = `The container "${container.name}" is described in another way in ${rival.place?.file}.`
      const related = [{ ...rival.place, message: 'This is the other description.' }]
      throw new InputError('asm/conflict', message, { ...container.place, related })
    }
    changed.set(keyOf(container), container)
    joined.set(keyOf(container), container)
  }
  if (first && others.length > 0) {
    for (const container of [first, ...others].flatMap(({ containers }) => containers)) {
      if (!isInherited(container)) change(container)
      else if (!joined.has(keyOf(container))) joined.set(keyOf(container), container)
    }
  }
  // A patch is meant to change a whole index, so it can conflict only with another patch.
  changed.clear()
  for (const path of sources.filter(isPatch))
    inFile(path, () => readAsmPatch(context.read(path).bytes, path)).forEach(change)
  return { ...start, containers: [...joined.values()] }
}
