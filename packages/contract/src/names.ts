import type { Fact } from './plugin.ts'

/** The kind of name that every emitted resource has. */
export const RESOURCE = 'resource'

const DEVICE = '(?:con|prn|aux|nul|conin\\$|conout\\$|(?:com|lpt)[\\d¹²³]) *'
/** Windows takes these names for devices, whatever their extension. */
const DEVICE_NAME = new RegExp(`^(${DEVICE})(?=\\.|$)`, 'i')
const ESCAPED_DEVICE_NAME = new RegExp(`^(${DEVICE})%(?=\\.|$)`)

/** The last part of a path that has `/` between its parts, in lower case. It undoes {@link portableName}. */
export function fileNameOf(path: string): string {
  const name = path.slice(path.lastIndexOf('/') + 1).toLowerCase()
  return name.includes('%') ? name.replace(ESCAPED_DEVICE_NAME, '$1') : name
}

/** The name under which a source can be kept on Windows too: `aux.nss` becomes `aux%.nss`. Most names stay as they are. */
export function portableName(fileName: string): string {
  return fileName.replace(DEVICE_NAME, '$1%')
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
