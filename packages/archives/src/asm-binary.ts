import { didYouMean, InputError, type Place } from '@modbuild/contract'
import { ByteReader, ByteWriter } from '@modbuild/io'
import {
  ASM_SIGNATURE,
  ASM_VERSIONS,
  type AsmIndex,
  extensionIndexOf,
  flagsOf,
  type IndexedContainer,
  type Primitive,
  TYPE_LISTS,
  type TypeList,
  type TypeName,
} from './asm-index.ts'

/** Both counts are signed 16-bit numbers. */
const MAX_COUNT = 0x7fff
/** An id is one byte. */
export const MAX_TYPES = 256

type Types = AsmIndex['types'][TypeList]
type NameOf = (list: TypeList, id: number) => TypeName

function readName(reader: ByteReader, what: string): string {
  return reader.latin1(reader.u16(`the length of ${what}`), what)
}

function readCount(reader: ByteReader, what: string): number {
  const count = reader.i16(what)
  if (count < 0) throw reader.error('corrupt', `${what} is ${count}`, reader.position - 2)
  return count
}

function readTypes(reader: ByteReader, list: TypeList): Types {
  const what = `the number of ${list.toLowerCase()} types`
  const length = reader.u32(what)
  if (length > MAX_TYPES) throw reader.error('corrupt', `${what} is ${length}; the limit is 256`, reader.position - 4)
  return Array.from({ length }, () => ({ name: readName(reader, "a type's name"), id: reader.u8("a type's id") }))
}

function idOf(types: Types, name: string): number | undefined {
  return types.find((type) => type.name.toLowerCase() === name.toLowerCase())?.id
}

/** Leaves out each name that would not lead back to its id. */
function namesById(types: Types): Map<number, string> {
  const clear = types.filter(({ id, name }) => /[^\d\s]/.test(name) && idOf(types, name) === id)
  return new Map(clear.map(({ id, name }) => [id, name]))
}

function readContainer(reader: ByteReader, version: number, nameOf: NameOf): IndexedContainer {
  const name = readName(reader, "a container's name")
  const what = `the container "${name}"`
  const type = nameOf('Container', reader.u8(what))
  const flags = reader.u16(what)
  const length = readCount(reader, `the number of files in ${what}`)
  const dataStart = reader.u32(what)
  const compressionType = version > 11 ? reader.u8(what) : 9
  const parentName = readName(reader, `the parent of ${what}`)
  const auxData = reader.bytes(reader.u32(what), `the extra data of ${what}`)
  const compressedSize = reader.u32(what)
  const copies = Array.from({ length }, () => [reader.u32(what), reader.u32(what)])
  const primitives = copies.map(([cpuCopy, gpuCopy]): Primitive => {
    const primitive = {
      name: readName(reader, `a file's name in ${what}`),
      type: nameOf('Primitive', reader.u8(what)),
      allocator: nameOf('Allocator', reader.u8(what)),
      flags: reader.u8(what),
      extensionIndex: reader.u8(what),
      cpuSize: reader.u32(what),
      gpuSize: reader.u32(what),
      allocationGroup: reader.u8(what),
    }
    const isSame = cpuCopy === primitive.cpuSize && gpuCopy === primitive.gpuSize
    return isSame ? primitive : { ...primitive, writeTimeCpuSize: cpuCopy, writeTimeGpuSize: gpuCopy }
  })
  return { name, type, flags, dataStart, compressionType, parentName, auxData, compressedSize, primitives }
}

export function readAsm(bytes: Uint8Array): AsmIndex {
  const reader = new ByteReader(bytes, 'asm')
  const signature = reader.latin1(4, 'the signature')
  if (signature === [...ASM_SIGNATURE].reverse().join('')) {
    throw reader.error('unsupported', 'this index is for a console; only those for the PC are read', 0)
  }
  if (signature !== ASM_SIGNATURE) throw reader.error('not-an-index', 'this does not start as an asm_pc index does', 0)
  const version = reader.u16('the version')
  if (!ASM_VERSIONS.includes(version)) {
    throw reader.error('unsupported', `this is an index of version ${version}; versions 11 and 12 are read`, 4)
  }
  const length = readCount(reader, 'the number of containers')
  const lists = TYPE_LISTS.map((list) => [list, readTypes(reader, list)] as const)
  const names = new Map(lists.map(([list, types]) => [list, namesById(types)]))
  const nameOf: NameOf = (list: TypeList, id: number): TypeName => names.get(list)?.get(id) ?? id
  const containers = Array.from({ length }, () => readContainer(reader, version, nameOf))
  if (reader.remaining > 0) throw reader.error('corrupt', `${reader.remaining} bytes follow the last container`)
  return { version, types: Object.fromEntries(lists) as AsmIndex['types'], containers }
}

function countOf(items: readonly unknown[], what: string, place?: Place): number {
  if (items.length <= MAX_COUNT) return items.length
  throw new InputError('asm/too-large', `There are ${items.length} ${what}; the limit is ${MAX_COUNT}`, place)
}

export function writeAsm({ version, types, containers }: AsmIndex): Buffer {
  const writer = new ByteWriter().latin1(ASM_SIGNATURE).u16(version).u16(countOf(containers, 'containers'))
  const writeName = (name: string): ByteWriter => writer.u16(name.length).latin1(name)
  const ids = new Map<string, number>()
  for (const list of TYPE_LISTS) {
    writer.u32(types[list].length)
    for (const { id, name } of types[list]) {
      writeName(name).u8(id)
      ids.set(list + name.toLowerCase(), idOf(types[list], name) as number)
    }
  }
  const writeType = (list: TypeList, type: TypeName, place?: Place): ByteWriter => {
    const id = typeof type === 'number' ? type : ids.get(list + type.toLowerCase())
    if (id !== undefined) return writer.u8(id)
    const hint = didYouMean(
      String(type),
      types[list].map(({ name }) => name),
    )
    throw new InputError('asm/unknown-type', `"${type}" is not among the index's ${list}Types`, { ...place, hint })
  }
  for (const container of containers) {
    const { primitives, auxData, place } = container
    writeName(container.name)
    writeType('Container', container.type, place).u16(container.flags)
    writer.u16(countOf(primitives, 'primitives in this container', place)).u32(container.dataStart)
    if (version > 11) writer.u8(container.compressionType)
    writeName(container.parentName).u32(auxData.length).bytes(auxData).u32(container.compressedSize)
    for (const each of primitives)
      writer.u32(each.writeTimeCpuSize ?? each.cpuSize).u32(each.writeTimeGpuSize ?? each.gpuSize)
    for (const primitive of primitives) {
      writeName(primitive.name)
      writeType('Primitive', primitive.type, primitive.place)
      writeType('Allocator', primitive.allocator, primitive.place)
      writer.u8(flagsOf(primitive)).u8(extensionIndexOf(primitive))
      writer.u32(primitive.cpuSize).u32(primitive.gpuSize).u8(primitive.allocationGroup)
    }
  }
  return writer.toBuffer()
}
