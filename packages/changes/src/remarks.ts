// Puts changes into an author's words. Each format's `Wording` names the places, and this says what happened there.
import type { Change, Comparer, Naming, Remark, Step, Tree, Wording } from '@modbuild/contract'
import { compare } from './compare.ts'
import { showPath } from './show.ts'

/** A text is cut off after this many characters. */
const TEXT_LIMIT = 200
/** Of two long texts, this much of what they share is shown on each side of what differs. */
const CONTEXT = 30
const NOTHING = '(none)'
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i
/** nasher rounds floats to four decimals. */
const ROUNDING = 0.00006
/** A 32-bit float has about seven digits. */
const PRECISION = 2e-7

function shortened(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit).replace(/[\ud800-\udbff]$/, '')}…` : text
}

/** Shows an author's text. */
export function quote(text: string, limit: number = TEXT_LIMIT): string {
  return `'${shortened(text, limit)}'`
}

/** Shows a value as an author would write it. The parts of a record are cut off after about `room` characters. */
export function tellTree({ type, value, fields, items }: Tree, room: number = TEXT_LIMIT): string {
  if (!fields && !items?.length) {
    if (value === undefined) return NOTHING
    return DECIMAL.test(value) && !/string|resref|text/.test(type) ? value : quote(value, Math.max(room, CONTEXT))
  }
  const parts: string[] = []
  let left = room
  // The items of an element are known by their tags.
  const all = fields ?? (items ?? []).map((item: Tree) => [value === undefined ? '' : item.type, item] as const)
  for (const [name, part] of all) {
    if (name.startsWith('__')) continue
    parts.push(left > 0 ? `${name} ${tellTree(part, left)}`.trimStart() : '…')
    if (left <= 0) break
    left -= parts[parts.length - 1].length + 2
  }
  return `{${parts.join(', ')}}`
}

/** Shows two texts as `'old' → 'new'`. Of long ones it shows the stretch that differs. */
export function tellTexts(from: string, to: string): string {
  if (Math.max(from.length, to.length) <= TEXT_LIMIT / 2) return `${quote(from)} → ${quote(to)}`
  const shorter = Math.min(from.length, to.length)
  let [head, tail] = [0, 0]
  while (head < shorter && from[head] === to[head]) head++
  while (tail < shorter - head && from.at(-1 - tail) === to.at(-1 - tail)) tail++
  const start = head > CONTEXT ? from.lastIndexOf(' ', head - CONTEXT) + 1 : 0
  const cut = head - start > TEXT_LIMIT / 2 ? head - CONTEXT : start
  const stretch = (text: string): string => {
    const rest = text.slice(cut).replace(/^[\udc00-\udfff]/, '')
    return quote(`${cut > 0 ? '…' : ''}${rest}`, Math.min(2 * TEXT_LIMIT, text.length - cut - tail + CONTEXT))
  }
  return `${stretch(from)} → ${stretch(to)}`
}

/** Says whether two texts are one number, but for its spelling or its rounding. Whole numbers are held to every digit. */
export function isSameNumber(a: string = '', b: string = ''): boolean {
  if (!DECIMAL.test(a) || !DECIMAL.test(b) || !`${a}${b}`.includes('.')) return false
  const [gap, size] = [Math.abs(Number(a) - Number(b)), Math.abs(Number(a))]
  return gap <= size * PRECISION || (gap <= ROUNDING && (size > 0.01 || Number(a) * Number(b) === 0))
}

/** Says whether a change only spells or rounds a number in another way. */
export function isRounding({ op, old, value }: Change): boolean {
  return op === 'set' && old?.type === value?.type && isSameNumber(old?.value, value?.value)
}

function whatHappened({ op, path, old, value }: Change, part: string, tell: (tree: Tree) => string): string {
  if (op === 'move') return `${part} has another place in its list`
  const tree = (value ?? old) as Tree
  const isValue = typeof path.at(-1) === 'string' && !tree.fields && !tree.items
  if (op !== 'set' && !isValue) {
    const content = op === 'add' ? tell(tree) : ''
    return `${op === 'add' ? 'added' : 'removed'} ${part}`.trimEnd() + (content && `: ${content}`)
  }
  const isRetyped = old && value && old.type !== value.type && old.value === value.value
  const [from, to] = [old, value].map((each) => (each ? tell(each) + (isRetyped ? ` (${each.type})` : '') : NOTHING))
  const areTexts = !isRetyped && from.startsWith("'") && to.startsWith("'") && old?.value && value?.value
  return `${part} ${areTexts ? tellTexts(old.value as string, value.value as string) : `${from} → ${to}`}`
}

/** Tells one change, at a place that has been named and spelled. `tell` shows a value. */
export function remarkOf(
  change: Change,
  naming: Naming,
  path: string,
  tell: (tree: Tree) => string = tellTree,
): Remark {
  const { op, old, value } = change
  const [from, to] = [old, value].map((tree) => tree && (tree.value || tellTree(tree)))
  // A subject that comes or goes is itself what has happened to the file.
  const isWhole = !naming.part && (op === 'add' || op === 'delete')
  const [subject, part = ''] = isWhole ? [undefined, naming.subject] : [naming.subject, naming.part]
  return { op, path, subject, text: whatHappened(change, part, tell).trimStart(), from, to }
}

/** Gives the wording of a format that has none of its own. */
export function plainWording(title: string, comparer: Pick<Comparer, 'showPath'>): Wording {
  return { title, name: (path, base): Naming => ({ part: comparer.showPath?.(path, base) ?? showPath(path) }) }
}

/** Names a place on one line, as in `Chest (chest_01), Locked`. */
export function nameInWords(wording: Wording, path: readonly Step[], base: Tree): string {
  const { subject, part } = wording.name(path, base)
  return [subject, part].filter(Boolean).join(', ') || wording.title
}

/** Tells what has changed between two trees. */
export function remarksOn(wording: Wording, comparer: Pick<Comparer, 'showPath'>, base: Tree, edited: Tree): Remark[] {
  const tell = (change: Change): Remark =>
    remarkOf(change, wording.name(change.path, base), comparer.showPath?.(change.path, base) ?? showPath(change.path))
  return wording.remarks?.(base, edited) ?? compare(base, edited).map(tell)
}
