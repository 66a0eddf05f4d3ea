// Finds where the text of a PO file names resources, tags and sources, so that a rename can change just those bytes.

export interface Word {
  readonly text: string
  /** This is its offset in the file. A word has none if a line ends in the middle of it. */
  readonly start?: number
}

export interface WrittenContext {
  /** This is the offset of `msgctxt`. */
  readonly start: number
  /** The first word is a resource, and the last one a field. Those between them are the tags that lead to the field. */
  readonly words: readonly Word[]
}

const STRING = /"((?:[^"\\\r\n]|\\.)*)"/g
/** An obsolete entry has `#~` before each line, and `#|` marks what a fuzzy entry was before. */
const MARK = String.raw`[ \t]*(?:#~?\|?[ \t]*)?`
const CONTEXT = new RegExp(String.raw`^${MARK}msgctxt(?:(?:\s*[\r\n]${MARK}|[ \t]*)${STRING.source})+`, 'gm')

export function contextsIn(text: string): WrittenContext[] {
  return Array.from(text.matchAll(CONTEXT), ({ 0: statement, index }): WrittenContext => {
    const pieces = [...statement.matchAll(STRING)]
    const offsets = pieces.flatMap((piece) => piece[1].split('').map((_, at) => index + piece.index + 1 + at))
    const whole = pieces.map((piece) => piece[1]).join('')
    const words = Array.from(whole.matchAll(/\S+/g), ({ 0: word, index: at }): Word => {
      const isUnbroken = offsets[at + word.length - 1] - offsets[at] === word.length - 1
      return { text: word, start: isUnbroken ? offsets[at] : undefined }
    })
    return { start: index + statement.indexOf('msgctxt'), words }
  })
}

/** Gives the offset of each place where a `#:` comment names this source. */
export function referencesTo(text: string, path: string): number[] {
  const offsets: number[] = []
  for (let at = text.indexOf(path); at >= 0; at = text.indexOf(path, at + path.length)) {
    const before = text.slice(text.lastIndexOf('\n', at) + 1, at)
    if (/^\s*#:(.*\s)?$/.test(before) && /^[\s:]?$/.test(text.charAt(at + path.length))) offsets.push(at)
  }
  return offsets
}
