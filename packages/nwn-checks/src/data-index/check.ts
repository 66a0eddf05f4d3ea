import { firstFew, isInputError, type LinkContext, toDiagnostic } from '@modbuild/contract'
import { STREAMED } from '../sounds/stock.ts'
import { holdingsOf } from './describe.ts'
import type { Contents, DataIndex } from './format.ts'
import { readIndex } from './open.ts'
import { INDEX_FILE } from './remedies.ts'
import { GAME } from './stand-in.ts'

/** Names what the index has wrong about an owner. The game data at hand may be only a part of what was indexed. */
function differences(owner: string, real: Contents, indexed: Contents): string[] {
  const found = new Set<string>()
  const note = (from: Contents, to: Contents): void => {
    for (const [topic, names] of from) {
      // These depend on the folders of each player.
      if (Object.hasOwn(STREAMED, topic) || topic === 'shipped') continue
      const known = new Set(to.get(topic))
      for (const name of names) {
        if (known.has(name)) continue
        if (topic[0] === '.') found.add(name + topic)
        else found.add(topic === 'entries' ? `entry ${name}` : topic === 'strings' ? 'dialog.tlk' : topic.split('/')[1])
      }
    }
  }
  note(real, indexed)
  if (owner !== GAME) note(indexed, real)
  return [...found]
}

/** Says if the index cannot be read, or if the data at hand shows that it is out of date. */
export async function checkIndex(context: LinkContext): Promise<void> {
  let index: DataIndex
  try {
    index = readIndex(context.project.root, context.disk)
  } catch (error) {
    if (!isInputError(error)) throw error
    return context.report({ ...toDiagnostic(error), file: INDEX_FILE, severity: 'warning' })
  }
  const { hash } = context.read(INDEX_FILE)
  for (const { owner, digest, contents } of await holdingsOf(context)) {
    const indexed = index.get(owner) ?? (owner === GAME ? new Map() : undefined)
    const compare = (): string => firstFew(differences(owner, contents(), indexed as Contents), 3)
    const changed = indexed ? await context.remember(`index ${hash} ${digest}`, compare) : undefined
    if (changed === '') continue
    context.report({
      // The members of a team seldom have the same version of the game.
      severity: owner === GAME ? 'info' : 'warning',
      code: 'index/outdated',
      message: `The index is out of date for ${owner === GAME ? "the game's data" : owner}.`,
      hint: `${changed ? `They differ in ${changed}` : 'It does not list that file'}. Run "modbuild index", and commit ${INDEX_FILE}.`,
      file: INDEX_FILE,
    })
  }
}
