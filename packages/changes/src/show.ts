import type { Change, Diagnostic, Place, Step, Tree } from '@modbuild/contract'
import type { Conflict } from './apply.ts'

/** A record or a list is cut off after about this many characters. A plain value is always shown in full. */
const SUMMARY_LIMIT = 100

/** Spells a path as `FeatList[Feat=12].Uses` or `Tile_List[3]`. */
export function showPath(path: readonly Step[]): string {
  const spell = (step: Step, at: number): string =>
    typeof step === 'string' ? `${at > 0 ? '.' : ''}${step}` : `[${step.key ?? step.index ?? ''}]`
  return path.map(spell).join('')
}

export function showPlace({ file, line }: Place = {}): string {
  return file === undefined ? `line ${line}` : line === undefined ? file : `${file}:${line}`
}

/** Shows a tree on one line. A text is in quotes, so that no part of it can be taken for ours. */
export function showTree({ value, fields, items }: Tree, room: number = Number.POSITIVE_INFINITY): string {
  if (!fields && (!items || (value !== undefined && (value !== '' || items.length === 0)))) {
    const text = (value ?? '').length > room ? `${value?.slice(0, Math.max(room, 20))}…` : (value ?? '')
    return /^-?\d+(\.\d+)?$/.test(text) ? text : JSON.stringify(text)
  }
  const parts: string[] = []
  let left = Math.min(room, SUMMARY_LIMIT)
  const isNamed = value !== undefined
  for (const [name, part] of fields ?? (items ?? []).map((item) => [isNamed ? item.type : '', item] as const)) {
    const shown = left > 0 ? `${name && `${name}: `}${showTree(part, left)}` : '…'
    parts.push(shown)
    if (left <= 0) break
    left -= shown.length + 2
  }
  return fields || isNamed ? `{${parts.join(', ')}}` : `[${parts.join(', ')}]`
}

/** Shows a change on one line, as in `set Cost: 5 → 6`. */
export function showChange(change: Change, spell: (path: readonly Step[]) => string = showPath): string {
  const { op, path, value, old, before } = change
  const isRetyped = old && value && old.type !== value.type
  const show = (tree: Tree): string => showTree(tree) + (isRetyped ? ` (${tree.type})` : '')
  const spot = before ? ` before ${spell([...path.slice(0, -1), before])}` : op === 'move' ? ' to the end' : ''
  const values = [old, value].flatMap((tree) => (tree ? show(tree) : [])).join(' → ')
  return `${op} ${spell(path)}${spot}${values && `: ${values}`}`
}

/** Reports a conflict at its second change, with the place of the first. */
export function conflictDiagnostic(
  code: string,
  { first, second }: Conflict,
  spell: (path: readonly Step[]) => string = showPath,
): Diagnostic {
  const shorter = first.path.length <= second.path.length ? first : second
  const said = ({ op, path, value, by }: Change): string => {
    const done = { set: 'set to', add: 'set to', delete: 'deleted', move: 'moved' }[op]
    const what = path.length > shorter.path.length ? 'changed' : value ? `${done} ${showTree(value, 40)}` : done
    return `${what} by ${showPlace(by?.place)}`
  }
  return {
    ...second.by?.place,
    severity: 'error',
    code,
    message: `${spell(shorter.path)} is ${said(first)} and ${said(second)}`,
    hint: 'Make the two agree, or delete one.',
    related: [{ ...first.by?.place, message: 'The other change is made here.' }],
  }
}
