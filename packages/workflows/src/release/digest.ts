import { createHash } from 'node:crypto'
import type { Location } from '@modbuild/contract'
import { streamLocation } from '@modbuild/files'

export interface Digest {
  readonly size: number
  /** It is in lower-case hexadecimal. */
  readonly sha256: string
}

export function digestOf(location: Location): Digest {
  const state = createHash('sha256')
  let size = 0
  streamLocation(location, location.path, (piece: Buffer): void => {
    state.update(piece)
    size += piece.length
  })
  return { size, sha256: state.digest('hex') }
}
