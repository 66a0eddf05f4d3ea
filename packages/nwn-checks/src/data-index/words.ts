// How the index spells a set of names. Games number their models and tiles, so `a001..120` stands for a whole run.
import { compareText } from '@modbuild/contract'

const NUMBERED = /^(.*?)(\d{1,9})$/s
const SHORTEST_RUN = 4
/** About this many words stand on a line. */
const WORDS_PER_LINE = 10

/** What a word may look like. A dot is escaped wherever there are two, so those can only mark a run. */
export const WORD: RegExp = /^(?:[\w:-]|\.(?!\.)|%[\dA-F]{2}|%u[\dA-F]{4})+(?:(?<=\d)\.\.\d{1,9})?$/

export function escapeWord(name: string): string {
  return name.replace(/[^\w:.-]|\.(?=\.)/g, (letter: string): string => {
    const digits = letter.charCodeAt(0).toString(16).toUpperCase()
    return digits.length > 2 ? `%u${digits.padStart(4, '0')}` : `%${digits.padStart(2, '0')}`
  })
}

export function unescapeWord(word: string): string {
  if (!word.includes('%')) return word
  return word.replace(/%(?:u(\w{4})|(\w\w))/g, (_, long, short) =>
    String.fromCharCode(Number.parseInt(long ?? short, 16)),
  )
}

/** The start of a name, and the number at its end, which may be empty. */
function split(name: string): [start: string, digits: string] {
  const found = NUMBERED.exec(name)
  return found ? [found[1], found[2]] : [name, '']
}

function following(digits: string, steps: number): string {
  return String(Number(digits) + steps).padStart(digits.length, '0')
}

function toWords(names: Iterable<string>): string[] {
  const parts = Array.from(new Set(names), split)
  parts.sort(([a, m], [b, n]) => compareText(a, b) || m.length - n.length || compareText(m, n))
  const words: string[] = []
  for (let at = 0; at < parts.length; ) {
    const [start, digits] = parts[at]
    const first = escapeWord(start + digits)
    let length = 1
    while (digits && parts[at + length]?.[0] === start && parts[at + length][1] === following(digits, length)) length++
    const isRun = length >= SHORTEST_RUN && !first.includes('%')
    words.push(isRun ? `${first}..${following(digits, length - 1)}` : first)
    at += isRun ? length : 1
  }
  return words
}

/** A name itself decides whether it starts a line. So one name more or less changes one line, and none after it. */
function startsLine(word: string): boolean {
  let hash = 0x811c9dc5
  for (const letter of word.split('..')[0]) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193)
  return (hash >>> 8) % WORDS_PER_LINE === 0
}

/** Sorts the names, and gives them as lines of words. */
export function toLines(names: Iterable<string>): string[] {
  const lines: string[] = []
  for (const word of toWords(names)) {
    if (lines.length === 0 || startsLine(word)) lines.push(word)
    else lines[lines.length - 1] += ` ${word}`
  }
  return lines
}

/** How many names a {@link WORD} stands for. It is less than 1 for a run that goes backwards. */
export function lengthOf(word: string): number {
  const at = word.indexOf('..')
  return at < 0 ? 1 : Number(word.slice(at + 2)) - Number(split(word.slice(0, at))[1]) + 1
}

export function addNames(word: string, names: string[]): void {
  const at = word.indexOf('..')
  if (at < 0) return void names.push(unescapeWord(word))
  const [start, digits] = split(word.slice(0, at))
  for (let step = 0, length = lengthOf(word); step < length; step++) names.push(start + following(digits, step))
}
