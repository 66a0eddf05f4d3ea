import { inflateSync } from 'node:zlib'
import { InputError } from '@modbuild/contract'
import { ByteReader } from '@modbuild/io'
import { Records } from '../vertex-data.ts'
import { NAME_SIZE } from './packet-readers.ts'
import type { AreaWalkPacket } from './packets.ts'

/** The largest outdoor area needs about a third of this. */
const MAX_BYTES = 512 * 1024 ** 2
const VERSION = 0x6c
const [VERTEX_SIZE, EDGE_SIZE, FACE_SIZE] = [12, 16, 64]
const FACE_FLAGS = 62
const BAKED = 0x10

export function readAreaWalk(packet: ByteReader): AreaWalkPacket {
  const plain = unpack(packet)
  const data = new ByteReader(plain, 'trn', 0, 'the unpacked walkmesh')
  try {
    return readPlain(data)
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    const version = plain.length < 4 ? VERSION : plain.readUInt32LE(0)
    const hint = version === VERSION ? error.hint : `Its version is ${version}, and only ${VERSION} is known.`
    throw new InputError(error.code, error.message.replace(/^At byte \d+/, '$& after unpacking'), { hint })
  }
}

function unpack(packet: ByteReader): Buffer {
  if (packet.latin1(4, 'the mark') !== 'COMP') throw packet.error('bad-packet', 'the walkmesh lacks the mark COMP', 0)
  const [packedSize, size] = [packet.u32('the packed size'), packet.u32('the unpacked size')]
  if (size > MAX_BYTES) throw packet.error('too-large', `the walkmesh has over ${MAX_BYTES / 1024 ** 2} MB`, 8)
  const packed = packet.bytes(packedSize, 'the packed walkmesh')
  let cause: string
  try {
    const plain = inflateSync(packed, { maxOutputLength: size + 1 })
    if (plain.length === size) return plain
    cause = 'it has another size'
  } catch (error) {
    cause = error instanceof RangeError ? 'it is longer' : (error as Error).message
  }
  throw packet.error('bad-packet', `the walkmesh does not unpack to ${size} bytes (${cause})`, 12)
}

/** The whole mesh and each of its tiles start with these counts. */
function readCounts(data: ByteReader): { ownsData: boolean; vertices: number; edges: number; faces: number } {
  const ownsData = data.skip(NAME_SIZE, 'a name').u8('a header') !== 0
  return { ownsData, vertices: data.u32('a header'), edges: data.u32('a header'), faces: data.u32('a header') }
}

function readPlain(data: ByteReader): AreaWalkPacket {
  const counts = readCounts(data.skip(4, 'the version'))
  const vertices = new Records(data.skip(4, 'a header'), counts.vertices, VERTEX_SIZE, 'the vertices')
  const faces = new Records(data.skip(counts.edges * EDGE_SIZE, 'the edges'), counts.faces, FACE_SIZE, 'the faces')
  const flags = data.u32('the grid')
  const tiles = data.skip(4, 'the grid').u32('the grid') * data.u32('the grid')
  for (let tile = 0; tile < tiles; tile++) skipTile(data)
  const islands = data.skip(4, 'the border').u32('the count of islands')
  for (let island = 0; island < islands; island++) {
    data.skip(24, 'an island')
    for (let list = 0; list < 3; list++) data.skip(data.u32('an island') * 4, 'the neighbours of an island')
  }
  data.skip(islands * islands * 8, 'the paths between islands')
  return {
    type: 'ASWM',
    positions: vertices.positions(),
    indices: faces.corners(0, 4, vertices.count),
    surfaces: faces.integers(FACE_FLAGS, 1, 2),
    isBaked: (flags & BAKED) !== 0,
    islands,
  }
}

function skipTile(data: ByteReader): void {
  const { ownsData, vertices, edges } = readCounts(data)
  data.skip(12 + (ownsData ? vertices * VERTEX_SIZE + edges * EDGE_SIZE : 0), 'a tile')
  const faces = data.skip(4, 'the paths of a tile').u32('the paths of a tile')
  const nodes = data.u8('the paths of a tile')
  data.skip(4 + faces + nodes * 4 + nodes * nodes + 4, 'the paths of a tile')
}
