import { InputError, type PackedResource } from '@modbuild/contract'
import { checkResourceName, type GameProfile, splitResourceName } from '@modbuild/games'
import { ErfHeader, EXTENT_SIZE, isErfVersion, KEY, NAME_WIDTH, RIM, V2 } from './erf-format.ts'

export interface ErfSink<Resource> {
  write(bytes: Uint8Array): void
  copy(resource: Resource): void
}

/** Archives are dated 1 January of this year. A real date would make equal content give different bytes. */
const FIXED_YEAR = 2000
/** Offsets are 32 bits wide. */
const LARGEST_ARCHIVE = 0xffff_ffff
/** The toolset and other readers take an offset as a signed number. */
const LAST_START = 0x7fff_ffff

/** The tables of an archive come first, and each resource follows them in the order given. */
interface Layout {
  readonly tables: Buffer
  /** Each resource is padded to a multiple of this. */
  readonly alignment: number
  /** Fills in the entry of one resource. */
  enter(entry: PackedResource & { resref: string; type: number; offset: number }, index: number): void
}

export function writeErf<Resource extends PackedResource>(
  tag: string,
  resources: readonly Resource[],
  profile: GameProfile,
  sink: ErfSink<Resource>,
): void {
  const layout = profile.erfVersion === 'V2.0' ? v2Layout(resources.length) : v1Layout(tag, resources.length, profile)
  writeInLayout(layout, resources, profile, sink)
}

export function erfTag(fileName: string): string {
  const { extension } = splitResourceName(fileName.toLowerCase())
  if (extension === 'nwm') return 'MOD'
  return /^[a-z0-9]+$/.test(extension) ? extension.slice(0, 4).toUpperCase() : 'ERF'
}

/** An ERF may have any extension that does not mean another format. Dragon Age's `.rim` is one. */
export function isErfName(fileName: string, { erfVersion }: GameProfile): boolean {
  if (fileName.endsWith('.rim')) return !erfVersion?.startsWith('V1')
  return !/\.(tlk|zip|7z|rar|tar|gz|tgz|key|bif|vpp_pc)$/.test(fileName)
}

function v1Layout(tag: string, count: number, { erfVersion, title }: GameProfile): Layout {
  if (!isErfVersion(erfVersion)) {
    const message = `${title} needs ERF ${erfVersion}, and only V1.0, V1.1 and V2.0 can be written`
    throw new InputError('archive/unsupported', message)
  }
  const width = NAME_WIDTH[erfVersion]
  const keySize = width + KEY.end
  const extentOffset = ErfHeader.end + count * keySize
  const tables = Buffer.alloc(extentOffset + count * EXTENT_SIZE)
  tables.write(tag.padEnd(4), 0, 4, 'latin1')
  tables.write(erfVersion, 4, 'latin1')
  tables.writeUInt32LE(count, ErfHeader.memberCount)
  tables.writeUInt32LE(ErfHeader.end, ErfHeader.descriptionOffset)
  tables.writeUInt32LE(ErfHeader.end, ErfHeader.keyOffset)
  tables.writeUInt32LE(extentOffset, ErfHeader.extentOffset)
  tables.writeUInt32LE(FIXED_YEAR - 1900, ErfHeader.yearsSince1900)
  const enter: Layout['enter'] = ({ resref, type, offset, size }, index): void => {
    const key = ErfHeader.end + index * keySize
    tables.write(resref, key, width, 'latin1')
    tables.writeUInt32LE(index, key + width)
    tables.writeUInt16LE(type, key + width + KEY.typeAt)
    writeWords(tables, extentOffset + index * EXTENT_SIZE, [offset, size])
  }
  return { tables, alignment: 1, enter }
}

function v2Layout(count: number): Layout {
  const tables = Buffer.alloc(V2.headerSize + count * V2.entrySize)
  tables.write(V2.signature, 'utf16le')
  writeWords(tables, 16, [count, FIXED_YEAR - 1900, 0, 0xffff_ffff])
  const enter: Layout['enter'] = ({ name, offset, size }, index): void => {
    const at = V2.headerSize + index * V2.entrySize
    tables.write(name, at, V2.nameBytes, 'utf16le')
    writeWords(tables, at + V2.nameBytes, [offset, size])
  }
  return { tables, alignment: 4, enter }
}

export function writeRim<Resource extends PackedResource>(
  resources: readonly Resource[],
  profile: GameProfile,
  sink: ErfSink<Resource>,
): void {
  const tables = Buffer.alloc(RIM.headerSize + resources.length * RIM.entrySize)
  tables.write(RIM.signature, 'latin1')
  writeWords(tables, RIM.countAt, [resources.length, RIM.headerSize])
  const enter: Layout['enter'] = ({ resref, type, offset, size }, index): void => {
    const at = RIM.headerSize + index * RIM.entrySize
    tables.write(resref, at, RIM.nameWidth, 'latin1')
    writeWords(tables, at + RIM.nameWidth, [type, index, offset, size])
  }
  writeInLayout({ tables, alignment: 1, enter }, resources, profile, sink)
}

function writeWords(tables: Buffer, at: number, words: readonly number[]): void {
  for (let i = 0; i < words.length; i++) tables.writeUInt32LE(words[i], at + i * 4)
}

function writeInLayout<Resource extends PackedResource>(
  { tables, alignment, enter }: Layout,
  resources: readonly Resource[],
  profile: GameProfile,
  sink: ErfSink<Resource>,
): void {
  const sizes = resources.map(({ size }): number => Math.ceil(size / alignment) * alignment)
  checkSizes(tables.length, sizes)
  let offset = tables.length
  for (const [index, { name, size }] of resources.entries()) {
    // A name that does not fit would otherwise be cut, and stand for another resource.
    const problem = checkResourceName(name, profile)
    if (problem) throw new InputError(problem.code, problem.message, { hint: problem.hint })
    const { resref, extension } = splitResourceName(name)
    enter({ name, size, resref, type: profile.resourceTypes.get(extension) as number, offset }, index)
    offset += sizes[index]
  }
  sink.write(tables)
  for (const [index, resource] of resources.entries()) {
    sink.copy(resource)
    if (sizes[index] > resource.size) sink.write(Buffer.alloc(sizes[index] - resource.size))
  }
}

/** The size of an archive, with its tables first and then resources of these sizes, must fit its offsets. */
function checkSizes(tablesSize: number, sizes: readonly number[]): void {
  const total = sizes.reduce((sum: number, size: number): number => sum + size, tablesSize)
  const lastStart = total - (sizes.at(-1) ?? 0)
  if (total <= LARGEST_ARCHIVE && lastStart <= LAST_START) return
  const message =
    lastStart > LAST_START
      ? `The archive would take ${total} bytes, and the game's tools cannot read a resource that starts past 2 GiB`
      : `The archive would take ${total} bytes, and an ERF file cannot pass 4 GiB (${LARGEST_ARCHIVE} bytes)`
  throw new InputError('archive/too-large', message, { hint: 'Split its sources between several targets.' })
}
