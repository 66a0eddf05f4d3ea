import {
  type LocateRequest,
  type Mention,
  type MentionPlace,
  once,
  type Scanner,
  type SourceFile,
  SourceText,
} from '@modbuild/contract'

/** Larger sources are not searched for a word. */
const MAX_SEARCHED_BYTES = 16 * 1024 * 1024

/** Finds mentions in the source of a resource: through the scanners that read it, or else as whole words. */
export async function locateMentions(
  scanners: readonly Scanner[],
  source: SourceFile,
  request: LocateRequest,
): Promise<MentionPlace[][]> {
  const found: MentionPlace[][][] = []
  for (const scanner of scanners) {
    if (scanner.locate && scanner.accepts(request.resource)) found.push(await scanner.locate(source, request))
  }
  const text = once((): SourceText => {
    const { bytes } = source
    const isText = bytes.length <= MAX_SEARCHED_BYTES && (!bytes.includes(0) || bytes[0] >= 0xfe)
    return SourceText.of(isText ? bytes : Buffer.alloc(0))
  })
  return request.wanted.map(([, name]: Mention, index: number): MentionPlace[] => {
    const places = found.flatMap((each) => each[index] ?? [])
    const words = places.some(({ line }) => line !== undefined) ? [] : findWord(text(), name.replace(/\.\w{3}$/, ''))
    return [words, places, [{}]].find((list) => list.length > 0)?.slice(0, request.isAll ? undefined : 1) ?? []
  })
}

/**
 * Comments that start with `#`, and keys that end with a colon, are passed over. If the word stands more than once, each
 * place is a guess. It then has no length, and so no fix is offered for it.
 */
function findWord(source: SourceText, word: string): MentionPlace[] {
  if (!/^[\w-]+$/.test(word)) return []
  const matches = source.text.matchAll(new RegExp(`(?<=^|\\s)#.*|(?<![\\w-])(${word})(?![\\w-]|"?:)`, 'gim'))
  const found = [...matches].filter((match) => match[1])
  return found.map(({ index }) => source.framedPlace(index, found.length === 1 ? word.length : undefined))
}
