// A conversation's links hold the positions of its lines. Another mod may have added lines before ours are added, so a
// link to a new line gets its position on the player's machine.
import type { Tree } from '@modbuild/contract'
import { entryOf } from '../ini.ts'
import type { FieldStep, NewField } from '../instructions/model.ts'
import type { Tokens } from './tokens.ts'

/** Maps each list of links to the list of lines that they point into. */
const LINES_OF: Readonly<Record<string, string>> = {
  StartingList: 'EntryList',
  EntriesList: 'EntryList',
  RepliesList: 'ReplyList',
}
const LINK = /(?:^|\\)(StartingList|EntriesList|RepliesList)\\\w*\\Index$/

/** Gives the line that a link points at, if `base` lacks that line. In the path, a new item has no number. */
function newLineAt(path: string, value: string, base: Tree): string | undefined {
  const list = LINES_OF[LINK.exec(path)?.[1] ?? '']
  const count = base.fields?.get(list)?.items?.length
  return count !== undefined && /^\d+$/.test(value) && Number(value) >= count ? `${list}\\${value}` : undefined
}

/** Lines can link to each other in a circle, so such links are set last, once every line has its position. */
export function withMovableLines(steps: readonly FieldStep[], base: Tree, tokens: Tokens): FieldStep[] {
  const lines = new Map<string, NewField>()
  for (const list of new Set(Object.values(LINES_OF))) {
    const added = steps.filter((step): step is NewField => step.kind === 'add' && step.path === list)
    for (const [index, line] of added.entries())
      lines.set(`${list}\\${(base.fields?.get(list)?.items?.length ?? 0) + index}`, line)
  }
  const positions = new Map<FieldStep, string>()
  const positionOf = (path: string, value: string = ''): string | undefined => {
    const line = lines.get(newLineAt(path, value, base) ?? '')
    if (line && !positions.has(line)) positions.set(line, tokens.spare())
    return line && positions.get(line)
  }
  const last: FieldStep[] = []
  const visit = (step: FieldStep, above: string): FieldStep | undefined => {
    if (step.kind !== 'add') {
      const position = positionOf(step.key, step.value)
      if (position !== undefined) last.push({ ...step, value: position })
      return position === undefined ? step : undefined
    }
    const path = `${step.path || above}\\${step.label}`
    const position = positionOf(path, entryOf({ entries: step.values }, 'Value')?.value)
    if (position === undefined) return { ...step, steps: step.steps.flatMap((inner) => visit(inner, path) ?? []) }
    const key = tokens.spare()
    last.push({ kind: 'set', key, value: position, place: step.place })
    return { ...step, steps: [{ kind: 'store', key, value: '!FieldPath' }] }
  }
  const visited = steps.map((step) => visit(step, ''))
  const first = visited.flatMap((step, index): FieldStep | [] => {
    const key = positions.get(steps[index])
    return step?.kind === 'add' && key
      ? { ...step, steps: [{ kind: 'store', key, value: 'ListIndex' }, ...step.steps] }
      : (step ?? [])
  })
  return [...first, ...last]
}
