import { InputError } from '@modbuild/contract'
import { type ByteSource, quoteSignature, readSection, truncated } from './source.ts'

export interface BifEntry {
  readonly type: number
  readonly offset: number
  readonly size: number
}

/** Resources without names: a KEY file has those. */
export interface Bif {
  readonly count: number
  /** By position, from 0 to below `count`. The ids in the table are wrong in real files, and are not used. */
  entry(position: number): BifEntry
}

const HEADER_SIZE = 20
const ENTRY_SIZE = 16

export function readBif(source: ByteSource): Bif {
  const header = readSection(source, 0, HEADER_SIZE, 'the header')
  if (header.toString('latin1', 0, 8) !== 'BIFFV1  ') {
    const message = `At byte 0: this is no BIF V1 file; it starts with ${quoteSignature(header)}, not with "BIFFV1  "`
    throw new InputError('archive/not-an-archive', message, { file: source.name })
  }
  const count = header.readUInt32LE(8)
  const table = readSection(source, header.readUInt32LE(16), count * ENTRY_SIZE, `the table of ${count} resources`)
  return {
    count,
    entry(position: number): BifEntry {
      const at = position * ENTRY_SIZE
      const offset = table.readUInt32LE(at + 4)
      const size = table.readUInt32LE(at + 8)
      if (size > 0 && offset + size > source.size) throw truncated(source, offset, size, `resource ${position}`)
      return { type: table.readUInt32LE(at + 12), offset, size }
    },
  }
}
