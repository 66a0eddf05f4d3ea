import { InputError } from '@modbuild/contract'
import { checkResourceName, type GameProfile } from '@modbuild/games'
import type { ErfMember } from './erf-reader.ts'
import { type ByteSource, corrupt, truncated } from './source.ts'

export interface ErfSink<Resource> {
  write(bytes: Uint8Array): void
  /** Appends a resource's content. */
  copy(resource: Resource): void
}

/** Offsets are 32 bits wide. */
const LARGEST_ARCHIVE = 0xffff_ffff
/** The toolset and other readers take an offset as a signed number. */
const LAST_START = 0x7fff_ffff

/** The member, if it lies between the header and the end of the file. `entry` is where its place is stored. */
export function checkExtent(source: ByteSource, member: ErfMember, entry: number, headerSize: number): ErfMember {
  const { name, offset, size } = member
  if (size > 0 && offset + size > source.size) throw truncated(source, offset, size, `"${name}"`)
  if (size > 0 && offset < headerSize) throw corrupt(source, entry, `"${name}" is said to start inside the header`)
  return member
}

/** The size of an archive, with its tables first and then resources of these sizes, must fit its offsets. */
export function checkSizes(tablesSize: number, sizes: readonly number[]): void {
  const total = sizes.reduce((sum: number, size: number): number => sum + size, tablesSize)
  const lastStart = total - (sizes.at(-1) ?? 0)
  if (total <= LARGEST_ARCHIVE && lastStart <= LAST_START) return
  const message =
    lastStart > LAST_START
      ? `The archive would take ${total} bytes, and the game's tools cannot read a resource that starts past 2 GiB`
      : `The archive would take ${total} bytes, and an ERF file cannot pass 4 GiB (${LARGEST_ARCHIVE} bytes)`
  throw new InputError('archive/too-large', message, { hint: 'Split its sources between several targets.' })
}

/** A name that does not fit would otherwise be cut, and stand for another resource. */
export function checkPackable(name: string, profile: GameProfile): void {
  const problem = checkResourceName(name, profile)
  if (problem) throw new InputError(problem.code, problem.message, { hint: problem.hint })
}
