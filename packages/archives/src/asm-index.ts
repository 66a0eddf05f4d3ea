// An asm_pc file is the index of some str2_pc containers. The game sets memory aside by the sizes in it.
import { extensionOf, type Place, stemOf } from '@modbuild/contract'

export const ASM_SIGNATURE = '\xed\xfe\xef\xbe'

/** The Third has version 11, and Saints Row IV version 12. */
export const ASM_VERSIONS: readonly number[] = [11, 12]

/** These are the index's three lists of types, in the order in which it stores them. */
export const TYPE_LISTS = ['Allocator', 'Primitive', 'Container'] as const

export type TypeList = (typeof TYPE_LISTS)[number]

/** A type is given by its name, or by its number if no name stands for that alone. */
export type TypeName = string | number

/** A container has this flag if the game takes its offset and its size from the index. */
export const HAS_SIZES = 0x80

/** A primitive has this flag if a second file holds its data for the graphics card. */
export const IS_PAIRED = 4

export interface Primitive {
  readonly name: string
  readonly type: TypeName
  readonly allocator: TypeName
  /** A source may leave this out, and it then follows from the files. So does `extensionIndex`. */
  readonly flags?: number
  readonly extensionIndex?: number
  readonly cpuSize: number
  readonly gpuSize: number
  readonly allocationGroup: number
  /** The index stores both sizes a second time. These are set only where the copy differs. */
  readonly writeTimeCpuSize?: number
  readonly writeTimeGpuSize?: number
  readonly place?: Place
}

export interface IndexedContainer {
  readonly name: string
  readonly type: TypeName
  readonly flags: number
  readonly dataStart: number
  /** Only version 12 stores this. */
  readonly compressionType: number
  readonly parentName: string
  readonly auxData: Buffer
  readonly compressedSize: number
  readonly primitives: readonly Primitive[]
  readonly place?: Place
}

export interface AsmIndex {
  readonly version: number
  readonly types: Readonly<Record<TypeList, readonly { readonly id: number; readonly name: string }[]>>
  readonly containers: readonly IndexedContainer[]
}

/** Some containers are named after a file, with its extension, which the container's own file leaves out. */
export function containerFileNames({ name }: IndexedContainer): string[] {
  return [...new Set([name, stemOf(name)])].map((stem) => `${stem.toLowerCase()}.str2_pc`)
}

/** Gives `x.gpeg_pc` for `x.cpeg_pc`. */
export function partnerOf(fileName: string): string | undefined {
  const extension = extensionOf(fileName)
  return /^\.c\w+_pc$/.test(extension) ? `${stemOf(fileName)}.g${extension.slice(2)}` : undefined
}

export function flagsOf({ flags, gpuSize }: Primitive): number {
  return flags ?? (gpuSize > 0 ? IS_PAIRED : 0)
}

/** The type of textures has two extensions, and that of a single bitmap is the second. */
export function extensionIndexOf({ extensionIndex, name }: Primitive): number {
  return extensionIndex ?? Number(/\.cvbm_pc$/i.test(name))
}
