import { createHash, hash } from 'node:crypto'

/** 144 bits of SHA-256: as safe as the whole against accidents, and it halves the saved state. */
const LENGTH = 24

export function hashOf(content: string | Uint8Array): string {
  return hash('sha256', content, 'base64url').slice(0, LENGTH)
}

export interface Hasher {
  update(bytes: Uint8Array): void
  digest(): string
}

/** Gives what {@link hashOf} gives, for content that comes in pieces. */
export function createHasher(): Hasher {
  const state = createHash('sha256')
  return {
    update: (bytes: Uint8Array): void => void state.update(bytes),
    digest: (): string => state.digest('base64url').slice(0, LENGTH),
  }
}
