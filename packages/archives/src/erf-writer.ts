import { InputError, type PackedResource } from '@modbuild/contract'
import { type GameProfile, splitResourceName } from '@modbuild/games'
import {
  ERF_HEADER_SIZE,
  ErfHeader,
  EXTENT_SIZE,
  FIXED_YEAR,
  isErfVersion,
  KEY_TAIL,
  KEY_TYPE,
  NAME_WIDTH,
} from './erf-format.ts'
import { writeErfV2 } from './erf-v2.ts'
import { checkPackable, checkSizes, type ErfSink } from './extents.ts'

/** Writes the header, the keys, the extents and then each resource in the order given, with no gaps. */
export function writeErf<Resource extends PackedResource>(
  tag: string,
  resources: readonly Resource[],
  profile: GameProfile,
  sink: ErfSink<Resource>,
): void {
  if (profile.erfVersion === 'V2.0') {
    writeErfV2(resources, profile, sink)
    return
  }
  sink.write(erfTables(tag, resources, profile))
  for (const resource of resources) sink.copy(resource)
}

/** The tag that the toolset and nasher give an archive of this name. */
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

function erfTables(tag: string, resources: readonly PackedResource[], profile: GameProfile): Buffer {
  const version = profile.erfVersion
  if (!isErfVersion(version)) {
    throw new InputError(
      'archive/unsupported',
      `${profile.title} needs ERF ${version}, and only V1.0, V1.1 and V2.0 can be written`,
    )
  }
  const width = NAME_WIDTH[version]
  const keySize = width + KEY_TAIL
  const extentOffset = ERF_HEADER_SIZE + resources.length * keySize
  const tables = Buffer.alloc(extentOffset + resources.length * EXTENT_SIZE)

  checkSizes(
    tables.length,
    resources.map(({ size }): number => size),
  )

  tables.write(tag.padEnd(4), 0, 4, 'latin1')
  tables.write(version, 4, 'latin1')
  tables.writeUInt32LE(resources.length, ErfHeader.memberCount)
  tables.writeUInt32LE(ERF_HEADER_SIZE, ErfHeader.descriptionOffset)
  tables.writeUInt32LE(ERF_HEADER_SIZE, ErfHeader.keyOffset)
  tables.writeUInt32LE(extentOffset, ErfHeader.extentOffset)
  tables.writeUInt32LE(FIXED_YEAR - 1900, ErfHeader.yearsSince1900)

  let offset = tables.length
  for (const [index, { name, size }] of resources.entries()) {
    checkPackable(name, profile)
    const { resref, extension } = splitResourceName(name)
    const key = ERF_HEADER_SIZE + index * keySize
    tables.write(resref, key, width, 'latin1')
    tables.writeUInt32LE(index, key + width)
    tables.writeUInt16LE(profile.resourceTypes.get(extension) as number, key + width + KEY_TYPE)
    tables.writeUInt32LE(offset, extentOffset + index * EXTENT_SIZE)
    tables.writeUInt32LE(size, extentOffset + index * EXTENT_SIZE + 4)
    offset += size
  }
  return tables
}
