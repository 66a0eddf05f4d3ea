// The text of `modbuild.index`. Each line has an owner, a topic and words, and means the same wherever it stands. So
// `grep` shows which hak has a name, and the lines of two versions can be joined in any order.
import { compareText, InputError, SourceText } from '@modbuild/contract'
import { INDEX_FILE } from './remedies.ts'
import { addNames, escapeWord, lengthOf, toLines, unescapeWord, WORD } from './words.ts'

/**
 * What one hak, one talk table or the game has, as a set of names for each topic:
 *
 * - `.mdl`, and each other extension: the names of its resources
 * - `rows/feat.2da`: how many rows that table has
 * - `columns/feat.2da`: its columns
 * - `unused/feat.2da`: its rows that are blank
 * - `faulty/feat.2da`: the cells of the game's own table that would draw a finding
 * - `shipped`: `yes` for a hak that comes with the game
 * - `strings`: how many strings the game has
 * - `entries`: the entries of a custom talk table that are in use
 * - `music`, `ambient`: the sounds that the game streams
 */
export type Contents = ReadonlyMap<string, readonly string[]>

/** The owner of some contents is `game`, or the name of a hak or a talk table with its extension. */
export type DataIndex = ReadonlyMap<string, Contents>

const VERSION = 1
const HEADING = `# Written by "modbuild index". Commit this file.
# It lists what the haks, the talk table and the game define, for checks on machines that lack them.
version ${VERSION}`
/** A file that was cut short would make every name after the cut seem to be missing. */
const END = 'end'
const CONFLICT_MARK = /^([<=>|])\1{6}/
const TOPIC = /^(\.\S+|(rows|columns|unused|faulty)\/\S+|strings|entries|music|ambient|shipped)$/
const NUMBER_TOPIC = /^(rows\/|unused\/|strings$|entries$)/
/** The game and the largest sets of haks have some 400,000 names between them. */
const MOST_NAMES = 4_000_000
const LONGEST_WORD = 2000

export function formatIndex(index: DataIndex): string {
  const sorted = <Value>(map: ReadonlyMap<string, Value>): [string, Value][] =>
    [...map].sort(([a], [b]) => compareText(a, b))
  const blocks = sorted(index).map(([owner, contents]): string => {
    const head = escapeWord(owner)
    const lines = sorted(contents).flatMap(([topic, names]): string[] =>
      (topic.startsWith('columns/') ? [toLines(names).join(' ')] : toLines(names)).map(
        (words) => `${head} ${topic.split('/').map(escapeWord).join('/')} ${words}`,
      ),
    )
    // The first line says that the owner is known, even if it has nothing.
    return [head, ...lines].join('\n')
  })
  return `${[HEADING, ...blocks, END].join('\n\n')}\n`
}

function damaged(cause: string, line?: number): InputError {
  const hint = 'Write it again with "modbuild index", on a machine that has the haks and the game.'
  return new InputError('index/damaged', `The index cannot be read: ${cause}.`, { file: INDEX_FILE, line, hint })
}

function checkVersion([key, version = '']: readonly string[], line: number): void {
  if (key !== 'version' || !/^[1-9]\d*$/.test(version))
    throw damaged(`it does not start with "version ${VERSION}"`, line)
  if (Number(version) === VERSION) return
  const message = `The index has version ${version}, and this modbuild reads only version ${VERSION}.`
  throw new InputError('index/newer', message, { file: INDEX_FILE, line, hint: 'Update modbuild.' })
}

/** With `joinsConflicts`, both sides of a merge conflict are read. It throws an {@link InputError} for a damaged file. */
export function parseIndex(bytes: Buffer, joinsConflicts: boolean = false): DataIndex {
  const index = new Map<string, Map<string, string[]>>()
  let [total, hasStarted, hasEnded] = [0, false, false]
  for (const [at, text] of SourceText.of(bytes)
    .text.split(/\r\n?|\n/)
    .entries()) {
    const parts = text.trim().split(/[ \t]+/)
    const [head, topic] = parts
    if (CONFLICT_MARK.test(head) && !joinsConflicts) throw damaged('it has an unresolved merge conflict', at + 1)
    if (head === '' || head[0] === '#' || head === '\x1a' || CONFLICT_MARK.test(head)) continue
    if (!hasStarted || head === 'version') {
      checkVersion(parts, at + 1)
      hasStarted = true
      continue
    }
    hasEnded = head === END
    if (hasEnded) continue
    if (!/^game$|.\.(hak|tlk)$/.test(head) || (topic !== undefined && !TOPIC.test(topic))) {
      throw damaged('this line is not one that modbuild writes', at + 1)
    }
    const contents = index.get(unescapeWord(head)) ?? new Map<string, string[]>()
    index.set(unescapeWord(head), contents)
    if (topic === undefined) continue
    const names = contents.get(unescapeWord(topic)) ?? []
    contents.set(unescapeWord(topic), names)
    const shape = NUMBER_TOPIC.test(topic) ? /^\d{1,10}(\.\.\d{1,9})?$/ : WORD
    for (const word of parts.slice(2)) {
      const length = word.length <= LONGEST_WORD && shape.test(word) ? lengthOf(word) : 0
      if (length < 1) throw damaged('a word on this line is not one that modbuild writes', at + 1)
      total += length
      if (total > MOST_NAMES) throw damaged(`it has more than ${MOST_NAMES} names`, at + 1)
      addNames(word, names)
    }
  }
  if (!hasEnded) throw damaged(`its last line is not "${END}", so it may have been cut short`)
  return index
}

/** How many resources an owner has, or how many entries if it is a talk table. */
export function sizeOf(contents: Contents): number {
  return [...contents].reduce((sum, [topic, { length }]) => sum + (/^\.|^entries$/.test(topic) ? length : 0), 0)
}
