// This compresses with fflate, because Node's zlib gives other bytes from one version or processor to the next.
import { InputError, type PackJob } from '@modbuild/contract'
import { Zlib, zlibSync } from 'fflate'
import { COMPRESSED, CONDENSED, MAX_INFLATED, VPP_LAYOUTS, type VppVersion } from './vpp-format.ts'
import { type VppStorage, writeVpp } from './vpp-writer.ts'

const LEVEL = 9

export interface ContainerFile {
  readonly name: string
  readonly bytes: Uint8Array
}

/** The Third's own archives state the level of compression among their flags. */
function flagsOf(version: VppVersion, mode: number): number {
  return version === 6 ? mode | (LEVEL << 11) : mode
}

export function refuseLargeStream(size: number, what: string): void {
  if (size <= MAX_INFLATED) return
  throw new InputError('archive/too-large', `${what} has ${size} bytes; the limit for compression is 1 GiB`)
}

function notCompressible(message: string): InputError {
  return new InputError('archive/not-compressible', message, { hint: 'Take "compress" out of the target.' })
}

/** Writes a vpp_pc in which each file is a zlib stream of its own. */
export function packCompressed(job: PackJob, version: VppVersion): void {
  if (version === 4) throw notCompressible('Saints Row 2 has no compressed archives on the PC')
  const container = job.resources.find(({ name }) => name.endsWith('.str2_pc'))
  if (container) throw notCompressible(`The game streams ${container.name}, which must lie in an uncompressed archive`)
  for (const { name, size } of job.resources) refuseLargeStream(size, name)
  const streams = job.resources.map((resource) => zlibSync(job.read(resource), { level: LEVEL }))
  const { block } = VPP_LAYOUTS[version]
  const storage = { flags: flagsOf(version, COMPRESSED), alignment: block, padding: block, streams }
  writeVpp(version, job.resources, (bytes: Uint8Array): void => job.write(bytes), storage)
}

/** Compresses all files into one zlib stream, which is flushed after each so that each has a stretch of it. */
function oneStream(version: VppVersion, files: readonly ContainerFile[]): VppStorage {
  let chunks: Uint8Array[] = []
  const zlib = new Zlib({ level: LEVEL }, (chunk: Uint8Array): void => void chunks.push(chunk))
  const take = (): Buffer => {
    const taken = Buffer.concat(chunks)
    chunks = []
    return taken
  }
  const streams = files.map(({ bytes }): Buffer => {
    if (bytes.length > 0) {
      zlib.push(bytes)
      zlib.flush(true)
    }
    return take()
  })
  // The game stops at the last file's last byte. The tools for Saints Row IV still close the stream after it.
  if (version === 10) zlib.push(new Uint8Array(0), true)
  const flags = flagsOf(version, COMPRESSED | CONDENSED)
  return { flags, alignment: version === 10 ? 16 : 1, padding: 1, streams, trailer: take() }
}

/** Writes a str2_pc. The files keep their order, which must be that of the index. */
export function writeContainer(version: VppVersion, files: readonly ContainerFile[]): Buffer {
  const pieces: Uint8Array[] = []
  const sizes = files.map(({ name, bytes }) => ({ name, size: bytes.length }))
  writeVpp(version, sizes, (bytes: Uint8Array): void => void pieces.push(bytes), oneStream(version, files))
  return Buffer.concat(pieces)
}
