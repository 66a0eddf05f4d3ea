// The elements and attributes are those of the Stream2 tool of ThomasJepp.SaintsRow, so its files build as they are.
import { didYouMean, InputError, type Place, type SourceText } from '@modbuild/contract'
import { decodeXml, escapeXmlAttribute, parseXml, type XmlElement, xmlCanHold } from '@modbuild/io'
import { MAX_TYPES } from './asm-binary.ts'
import {
  ASM_VERSIONS,
  type AsmIndex,
  extensionIndexOf,
  flagsOf,
  HAS_SIZES,
  type IndexedContainer,
  type Primitive,
  TYPE_LISTS,
  type TypeList,
  type TypeName,
} from './asm-index.ts'

const [BYTE, WORD, LONG] = [0xff, 0xffff, 0xffffffff]
/** The tool writes these two values of a container's flags as words. */
const FLAG_WORDS: Readonly<Record<string, number>> = { None: 0, PassiveContainer: 0x100 }

type Attributes = Readonly<Record<string, TypeName | undefined>>

/** Reads one element, and refuses what it does not know, since a misspelt attribute would silently get its default. */
class Fields {
  readonly place: Place
  readonly #element: XmlElement
  readonly #source: SourceText
  readonly #known: string[] = []

  constructor(element: XmlElement, source: SourceText, file: string | undefined) {
    this.#element = element
    this.#source = source
    this.place = { file, ...source.place(element.offset + 1, element.name.length) }
  }

  get tag(): string {
    return this.#element.name
  }

  get content(): string {
    return this.#element.text.trim()
  }

  fail(message: string, hint?: string): InputError {
    return new InputError('asm/bad-source', message, { ...this.place, hint })
  }

  #given(name: string): string | undefined {
    this.#known.push(name)
    return this.#element.attributes[name]
  }

  text(name: string, fallback?: string): string {
    const text = this.#given(name) ?? fallback
    if (text === undefined) throw this.fail(`This <${this.tag}> needs the attribute ${name}`)
    if (text.length > WORD || /[^\0-\xff]/.test(text)) throw this.fail(`${name} is too long, or is not plain ASCII`)
    return text
  }

  number(name: string, max: number, words: Readonly<Record<string, number>> = {}): number | undefined {
    const text = this.#given(name)?.trim()
    if (text === undefined) return undefined
    if (Object.hasOwn(words, text)) return words[text]
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text)
    throw this.fail(`${name} must be a whole number from 0 to ${max}, not "${text}"`)
  }

  type(name: string, fallback?: string): TypeName {
    const text = this.text(name, fallback)
    return /^\d+$/.test(text) ? (this.number(name, BYTE) ?? 0) : text
  }

  /** Call it after all attributes have been read. */
  children(...tags: string[]): Fields[] {
    const unknown = Object.keys(this.#element.attributes).find((name) => !this.#known.includes(name))
    if (unknown) throw this.fail(`<${this.tag}> has no attribute ${unknown}`, didYouMean(unknown, this.#known))
    const children = this.#element.children.map((child) => new Fields(child, this.#source, this.place.file))
    const stray = children.find(({ tag }) => !tags.includes(tag))
    if (stray) throw stray.fail(`<${stray.tag}> does not belong in <${this.tag}>`, didYouMean(stray.tag, tags))
    return children
  }
}

function readPrimitive(fields: Fields): Primitive {
  const primitive = {
    name: fields.text('Name'),
    type: fields.type('Type'),
    allocator: fields.type('Allocator', '0'),
    flags: fields.number('Flags', BYTE),
    extensionIndex: fields.number('ExtensionIndex', BYTE),
    cpuSize: fields.number('CPUSize', LONG) ?? 0,
    gpuSize: fields.number('GPUSize', LONG) ?? 0,
    allocationGroup: fields.number('AllocationGroup', BYTE) ?? 0,
    writeTimeCpuSize: fields.number('WriteTimeCPUSize', LONG),
    writeTimeGpuSize: fields.number('WriteTimeGPUSize', LONG),
    place: fields.place,
  }
  fields.children()
  return primitive
}

function readContainer(fields: Fields): IndexedContainer {
  const head = {
    name: fields.text('Name'),
    type: fields.type('Type'),
    flags: fields.number('Flags', WORD, FLAG_WORDS) ?? HAS_SIZES,
    dataStart: fields.number('PackfileBaseOffset', LONG) ?? 0,
    compressionType: fields.number('CompressionType', BYTE) ?? 9,
    parentName: fields.text('StubContainerParentName', ''),
    compressedSize: fields.number('TotalCompressedPackfileReadSize', LONG) ?? 0,
  }
  const children = fields.children('Primitive', 'AuxData')
  const [aux, second] = children.filter(({ tag }) => tag === 'AuxData')
  if (second || /[^\w+/=\s]/.test(aux?.content ?? ''))
    throw aux.fail('A container has at most one <AuxData>, in Base64')
  const primitives = children.filter(({ tag }) => tag === 'Primitive').map(readPrimitive)
  return { ...head, auxData: Buffer.from(aux?.content ?? '', 'base64'), primitives, place: fields.place }
}

function readTypes(sections: readonly Fields[], list: TypeList, root: Fields): AsmIndex['types'][TypeList] {
  const section = sections.filter(({ tag }) => tag === `${list}Types`)
  if (section.length === 0) {
    const hint = "If it only adds containers to the game's index, end its name in .asm_pc.patch.xml."
    throw root.fail(`A whole index needs <${list}Types>`, hint)
  }
  const entries = section.flatMap((each) => each.children(`${list}Type`))
  if (entries.length > MAX_TYPES) throw entries[MAX_TYPES].fail(`An index has at most ${MAX_TYPES} of these types`)
  return entries.map((entry) => {
    const [name, id] = [entry.text('Name'), entry.number('ID', BYTE)]
    if (id === undefined) throw entry.fail(`This <${entry.tag}> needs the attribute ID`)
    return { name, id }
  })
}

function readRoot(bytes: Uint8Array, file: string | undefined): Fields {
  const source = decodeXml(bytes)
  const root = new Fields(parseXml(source), source, file)
  if (root.tag !== 'AssetAssembler') throw root.fail(`Expected <AssetAssembler>, not <${root.tag}>`)
  return root
}

function containersIn(sections: readonly Fields[]): IndexedContainer[] {
  const lists = sections.filter(({ tag }) => tag === 'Containers')
  return lists.flatMap((list) => list.children('Container')).map(readContainer)
}

export function readAsmXml(bytes: Uint8Array, file?: string): AsmIndex {
  const root = readRoot(bytes, file)
  const version = root.number('Version', WORD) ?? 0
  const sections = root.children('Containers', ...TYPE_LISTS.map((list) => `${list}Types`))
  const types = Object.fromEntries(TYPE_LISTS.map((list) => [list, readTypes(sections, list, root)]))
  if (!ASM_VERSIONS.includes(version)) throw root.fail('Version must be 11 for The Third, or 12 for Saints Row IV')
  return { version, types: types as AsmIndex['types'], containers: containersIn(sections) }
}

/** A patch has only containers. It takes the version and the types from the index that it goes on top of. */
export function readAsmPatch(bytes: Uint8Array, file: string): IndexedContainer[] {
  const root = readRoot(bytes, file)
  root.number('Version', WORD)
  return containersIn(root.children('Containers'))
}

function element(tag: string, attributes: Attributes, inner?: readonly string[]): string[] {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined)
  const unfit = given.find(([, value]) => !xmlCanHold(String(value)))
  if (unfit) throw new InputError('asm/corrupt', `The name ${JSON.stringify(unfit[1])} has a control character`)
  const head = tag + given.map(([name, value]) => ` ${name}="${escapeXmlAttribute(String(value))}"`).join('')
  return inner ? [`<${head}>`, ...inner.map((line) => `\t${line}`), `</${tag}>`] : [`<${head} />`]
}

function containerLines(container: IndexedContainer): string[] {
  const primitives = container.primitives.flatMap((primitive) =>
    element('Primitive', {
      Name: primitive.name,
      Type: primitive.type,
      Allocator: primitive.allocator,
      Flags: flagsOf(primitive),
      ExtensionIndex: extensionIndexOf(primitive),
      CPUSize: primitive.cpuSize,
      GPUSize: primitive.gpuSize,
      AllocationGroup: primitive.allocationGroup,
      WriteTimeCPUSize: primitive.writeTimeCpuSize,
      WriteTimeGPUSize: primitive.writeTimeGpuSize,
    }),
  )
  const aux = container.auxData.length > 0 ? [`<AuxData>${container.auxData.toString('base64')}</AuxData>`] : []
  const attributes = {
    Name: container.name,
    Type: container.type,
    Flags: container.flags,
    PackfileBaseOffset: container.dataStart,
    CompressionType: container.compressionType,
    StubContainerParentName: container.parentName,
    TotalCompressedPackfileReadSize: container.compressedSize,
  }
  return element('Container', attributes, [...aux, ...primitives])
}

export function writeAsmXml({ version, types, containers }: AsmIndex): Buffer {
  const lists = TYPE_LISTS.toSorted().flatMap((list) => {
    const entries = types[list].flatMap(({ id, name }) => element(`${list}Type`, { ID: id, Name: name }))
    return element(`${list}Types`, {}, entries)
  })
  const body = [...lists, ...element('Containers', {}, containers.flatMap(containerLines))]
  const lines = ['<?xml version="1.0" encoding="utf-8"?>', ...element('AssetAssembler', { Version: version }, body)]
  return Buffer.from(`${lines.join('\n')}\n`)
}
