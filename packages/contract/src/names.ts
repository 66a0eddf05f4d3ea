import type { Fact } from './plugin.ts'

/** The kind of name that every emitted resource has. */
export const RESOURCE = 'resource'

/** The last part of a path that has `/` between its parts, in lower case. */
export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).toLowerCase()
}

/** Gives the extension with its dot. */
export function extensionOf(name: string): string {
  return name.includes('.') ? name.slice(name.lastIndexOf('.')) : ''
}

export function stemOf(name: string): string {
  return name.slice(0, name.length - extensionOf(name).length)
}

/** Whether a user who asks for `word` means this name. Case is ignored, and a resource needs no extension. */
export function isNamed({ kind, name }: Fact, word: string): boolean {
  const [known, wanted] = [name.toLowerCase(), word.toLowerCase()]
  return known === wanted || (kind === RESOURCE && stemOf(known) === wanted)
}
