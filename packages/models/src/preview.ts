import type { Diagnostic } from '@modbuild/contract'

/** What a conversion can reach beyond the model's own bytes. */
export interface Surroundings {
  /** A walkmesh or texture, by its lower-case name with extension. `path` is only for messages. */
  find?(name: string): { readonly path: string; readonly bytes: Uint8Array } | undefined
  /** Hears of what was left out, and why. */
  warn?(diagnostic: Diagnostic): void
}

/** Binary glTF. The extension of `fileName` says what the bytes are, and the rest which walkmesh goes with them. */
export async function modelToGlb(
  bytes: Uint8Array,
  fileName: string,
  surroundings: Surroundings = {},
): Promise<Uint8Array> {
  return (await import('./glb/glb.ts')).convertToGlb(bytes, fileName, surroundings)
}

/** Shaded views, with the special nodes labelled and the walkmesh marked. It takes what {@link modelToGlb} does. */
export async function modelToPng(
  bytes: Uint8Array,
  fileName: string,
  surroundings: Surroundings = {},
): Promise<Uint8Array> {
  return (await import('./picture/picture.ts')).convertToPng(bytes, fileName, surroundings)
}
