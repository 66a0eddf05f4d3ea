// GitHub's runner reads both output streams, and obeys a line that starts with `::` after any space, or that has `##[`
// anywhere. It compares text by culture, where some characters count for nothing, so those may stand in between.
export const UNSEEN = '[^\\P{Cc}\\r\\n]|[\\p{Cf}\\p{M}\\p{DI}]'
const OPENER = `((?:^|[\\r\\n])(?:${UNSEEN}|\\p{Z})*:(?:${UNSEEN})*):|(#(?:${UNSEEN})*#(?:${UNSEEN})*)\\[`

/** Spoils the last character of whatever would open a workflow command. The length stays, so carets line up. */
export function defuse(text: string): string {
  return text.replace(new RegExp(OPENER, 'gu'), '$1$2·')
}

/** Text from a user's file must not steer a terminal or a workflow. One character stands for one, so carets line up. */
export function printable(text: string): string {
  const plain = text.replace(/[^\t -~\xa0-\uffff]/g, '·')
  // Inside another program, such as a bundler, the streams are not ours to guard.
  return process.env.GITHUB_ACTIONS ? defuse(plain) : plain
}

/** Whether a path names a file of a library, such as `game:nwscript.nss`. */
export function isLibraryFile(file: string): boolean {
  return /^[\w./-]{2,}:/.test(file)
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}

/** Lists the first few of these words, and says how many more there are. */
export function firstFew(words: readonly string[], most: number = 12): string {
  return words.slice(0, most).join(', ') + (words.length > most ? `, and ${words.length - most} more` : '')
}
