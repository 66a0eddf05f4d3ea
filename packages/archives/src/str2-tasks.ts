import {
  compareText,
  type Diagnostic,
  didYouMean,
  duplicateSource,
  fileNameOf,
  isInputError,
  type Severity,
  type Task,
  type TaskContext,
  toDiagnostic,
  unlessFaulty,
} from '@modbuild/contract'
import { inFile } from '@modbuild/games'
import { writeAsm } from './asm-binary.ts'
import {
  type AsmIndex,
  containerFileNames,
  HAS_SIZES,
  type IndexedContainer,
  IS_PAIRED,
  type Primitive,
  partnerOf,
} from './asm-index.ts'
import { loadIndex } from './asm-sources.ts'
import { bufferSource } from './source.ts'
import type { VppVersion } from './vpp-format.ts'
import { readVpp, type Vpp } from './vpp-reader.ts'

/** For each container of the mod that an index lists, this holds the names of its files in the index's order. */
export interface Listings {
  readonly parts: Readonly<Record<string, string[]>>
  readonly isUnread?: boolean
}

function ownFileOf(container: IndexedContainer, own: ReadonlySet<string>): string | undefined {
  return containerFileNames(container).find((name) => own.has(name))
}

/** A primitive with no extension, such as a buffer, only sets memory aside. */
function hasFile({ name }: Primitive): boolean {
  return name.includes('.')
}

function filesOf({ primitives }: IndexedContainer): string[] {
  return primitives
    .filter(hasFile)
    .flatMap(({ name }) => [name.toLowerCase(), partnerOf(name.toLowerCase()) ?? []].flat())
}

export async function listContainers(context: TaskContext, index: string): Promise<Listings> {
  const own = new Set(context.list('str2_pc'))
  const parts: Record<string, string[]> = {}
  // The index's own task reports why it cannot be read.
  const loaded = await loadIndex(context, index).catch((error: unknown): undefined => {
    if (!isInputError(error)) throw error
  })
  for (const container of loaded?.containers ?? []) {
    const file = ownFileOf(container, own)
    if (file !== undefined) parts[file] = filesOf(container)
  }
  return { parts, isUnread: !loaded }
}

/** Gives nothing if no index lists the container. If an index cannot be read, that error is enough. */
async function listingOf(context: TaskContext, name: string, task: Task<Listings>): Promise<string[] | undefined> {
  for (const index of context.list('asm_pc')) {
    const [files] = await context.getParts(task, index, [name])
    if (files) return files as string[]
  }
  for (const index of context.list('asm_pc')) {
    if ((await context.get(task, index))?.isUnread) return []
  }
  return undefined
}

/** A file of a version that we do not read may still be right for its game, so it is copied with a warning. */
function copyUnread(context: TaskContext, name: string, path: string, error: unknown): void {
  if (!isInputError(error) || !error.code.endsWith('/unsupported')) throw error
  context.report({ ...toDiagnostic(error), severity: 'warning', file: path, hint: 'It is copied without a check.' })
  context.emitFile(name, path)
}

function wrongGame(what: string, version: number, wanted: number, file: string): Diagnostic {
  const message = `This ${what} has version ${version}, but those of the game have version ${wanted}.`
  return { severity: 'warning', code: 'asm/wrong-game', message, file }
}

async function packFolder(
  context: TaskContext,
  paths: readonly string[],
  order: readonly string[],
  version: VppVersion,
): Promise<Buffer> {
  const { refuseLargeStream, writeContainer } = await import('./vpp-compression.ts')
  const byName = new Map<string, string>()
  for (const path of paths) {
    const rival = byName.get(fileNameOf(path))
    if (rival === undefined) byName.set(fileNameOf(path), path)
    else context.report(duplicateSource(fileNameOf(path), rival, path, true))
  }
  const sizes = [...byName.values()].map((path) => context.scan(path, ({ size }) => size))
  refuseLargeStream(
    sizes.reduce((sum, size) => sum + size, 0),
    'This container',
  )
  // The index reports the files that it does not list.
  const names = new Set([...order.filter((name) => byName.has(name)), ...[...byName.keys()].sort(compareText)])
  return writeContainer(
    version,
    [...names].map((name) => ({ name, bytes: context.read(byName.get(name) as string).bytes })),
  )
}

/** Builds a container from the files of a folder of its name, or copies one that is already packed. */
export async function buildContainer(
  context: TaskContext,
  name: string,
  version: VppVersion,
  listings: Task<Listings>,
): Promise<void> {
  const sources = context.sources(name)
  const packed = sources.find((path) => fileNameOf(path) === name)
  const rival = packed && sources.find((path) => path !== packed)
  if (packed && rival) return context.report(duplicateSource(name, packed, rival, true))
  const order = await listingOf(context, name, listings)
  if (!order) {
    const message = `No index of this target lists ${name}, so its sizes are not kept in step.`
    const hint =
      "Add the container to an index. To update the game's, add a patch such as customize_item.asm_pc.patch.xml."
    const severity = packed ? 'warning' : 'error'
    context.report({ severity, code: 'asm/unlisted-container', message, hint, file: sources[0] })
  }
  if (packed === undefined) return context.emit(name, await packFolder(context, sources, order ?? [], version))
  try {
    const { version: found, members, read } = readVpp(bufferSource(context.read(packed).bytes, packed))
    if (found !== version) context.report(wrongGame('container', found, version, packed))
    members.forEach(read)
    context.emitFile(name, packed)
  } catch (error) {
    copyUnread(context, name, packed, error)
  }
}

/** Says how a container differs from what the index expects of it. */
function* mismatches(
  container: IndexedContainer,
  name: string,
  files: readonly string[],
): Iterable<Omit<Diagnostic, 'severity'>> {
  const [listed, present] = [new Set(filesOf(container)), new Set(files)]
  const unlisted = files.filter((file) => !listed.has(file))
  for (const primitive of container.primitives.filter(hasFile)) {
    const own = primitive.name.toLowerCase()
    // The game's own containers may leave out a partner that would be empty, which that of a mesh never is.
    const needsPartner = primitive.gpuSize > 0 || /\.c[cs]mesh_pc$/.test(own)
    for (const file of needsPartner ? [own, partnerOf(own)] : [own]) {
      if (file === undefined || present.has(file)) continue
      const message = `The index lists ${file}, which is not in ${name}.`
      yield {
        code: 'asm/missing-file',
        message,
        hint: didYouMean(file, unlisted),
        ...(primitive.place ?? container.place),
      }
    }
  }
  for (const file of unlisted) {
    const message = `${name} holds ${file}, which the index does not list.`
    yield {
      code: 'asm/unlisted-file',
      message,
      hint: 'Add a <Primitive> for it, or take the file out.',
      ...container.place,
    }
  }
  const order = [...listed].filter((file) => present.has(file))
  if (files.filter((file) => listed.has(file)).some((file, index) => file !== order[index])) {
    const message = `The files in ${name} are in another order than the index lists them.`
    const hint = 'Unpack the container into a folder of its name, and the build will put them in order.'
    yield { code: 'asm/file-order', message, hint, ...container.place }
  }
}

function inStep(container: IndexedContainer, { members, dataStart, compressedSize }: Vpp): IndexedContainer {
  const sizes = new Map(members.map(({ name, size }) => [name.toLowerCase(), size]))
  const primitives = container.primitives.map((primitive): Primitive => {
    const name = primitive.name.toLowerCase()
    const [cpuSize, gpuSize = 0] = [sizes.get(name), sizes.get(partnerOf(name) ?? '')]
    if (cpuSize === undefined) return primitive
    const flags = primitive.flags ?? (sizes.has(partnerOf(name) ?? '') ? IS_PAIRED : 0)
    return { ...primitive, flags, cpuSize, gpuSize, writeTimeCpuSize: undefined, writeTimeGpuSize: undefined }
  })
  return { ...container, primitives, ...(container.flags & HAS_SIZES ? { dataStart, compressedSize } : {}) }
}

/** Writes an index with the sizes of the containers that this target builds. */
export async function buildIndex(context: TaskContext, name: string, version: VppVersion): Promise<void> {
  const sources = context.sources(name)
  let index: AsmIndex
  try {
    index = await loadIndex(context, name)
  } catch (error) {
    if (sources.length > 1 || fileNameOf(sources[0]) !== name) throw error
    return copyUnread(context, name, sources[0], error)
  }
  const wanted = version === 10 ? 12 : 11
  if (index.version !== wanted) context.report(wrongGame('index', index.version, wanted, sources[0]))
  const own = new Set(context.list('str2_pc'))
  const containers: IndexedContainer[] = []
  for (const container of index.containers) {
    const file = ownFileOf(container, own)
    const built = file === undefined ? undefined : await context.resource(file)
    // The container's own task reports why it cannot be read.
    const archive = built && unlessFaulty(() => readVpp(bufferSource(built.bytes, built.path)))
    containers.push(archive ? inStep(container, archive) : container)
    if (file === undefined || !archive) continue
    // A packed container has come from another tool, and may work in spite of what we expect.
    const severity: Severity = fileNameOf(context.sources(file)[0]) === file ? 'warning' : 'error'
    const files = archive.members.map((member) => member.name.toLowerCase())
    for (const found of mismatches(container, file, files)) context.report({ file: sources[0], ...found, severity })
  }
  context.emit(
    name,
    inFile(sources[0], () => writeAsm({ ...index, containers })),
  )
}
