import { ENTRY_NAMES } from './entry.ts'
import type { Expansion } from './includes.ts'
import type { Span } from './offset-diagnostic.ts'
import type { Unit } from './unit.ts'

/**
 * Gives the names of all functions that a script may link, without parsing a body. It follows every word, in comments
 * and strings too, so it may give too many names but never too few.
 */
export function namesInReach(script: Expansion): ReadonlySet<string> {
  const reached = new Set(ENTRY_NAMES.map(({ text }) => text))
  const follow = ({ bytes }: Unit, { start, end }: Span): void => {
    for (const word of bytes.toString('latin1', start, end).match(/\w+/g) ?? []) reached.add(word)
  }
  const bodies = new Map<string, { unit: Unit; body: Span }>()
  for (const { unit, section } of script.sections) {
    for (const node of section.declarations) {
      if (unit === script.root || (node.kind === 'variables' && !node.isConst)) follow(unit, node)
      else if (node.kind === 'function' && node.body) bodies.set(node.id.name.text, { unit, body: node.body })
    }
  }
  for (const name of reached) {
    const found = bodies.get(name)
    if (found) follow(found.unit, found.body)
  }
  return reached
}
