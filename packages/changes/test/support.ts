import { formatsOf } from '@modbuild/workspace'
import { expect } from 'vitest'
import { apply, compare, compareFiles, sameTree, showChange } from '../src/index.ts'

const FORMATS = formatsOf()

export const file = (path, content) => ({ path, bytes: Buffer.from(content) })

/** Reaches a format as `diff` does, through the plugin contract. */
export async function open(base, edited, settings = {}) {
  const comparer = await FORMATS.map((format) => format.comparer?.(base.path, edited.path)).find(Boolean)
  const context = { ...settings, warn() {} }
  const difference = await compareFiles(comparer, [base, edited], context)
  const lines = () => difference.changes.map((change) => showChange(change, difference.showPath))
  return { comparer, context, difference, lines }
}

/** Checks that the changes turn the base into the edited tree, and gives the file that each form of patch builds. */
export async function throughPatches(base, edited, extensions, settings) {
  const { comparer, context } = await open(base, edited, settings)
  const [from, to] = await comparer.read([base, edited], context)
  const changes = compare(from, to)
  const { tree, conflicts, misses } = apply(from, [...changes, ...compare(from, to)])
  expect([conflicts, misses, sameTree(tree, to)]).toEqual([[], [], true])
  const built = []
  for (const extension of extensions) {
    const patch = file(
      `${base.path}.patch.${extension}`,
      await comparer.patches.write({ extension, changes, base: from }, context),
    )
    const result = apply(from, await comparer.patches.read(patch, from, context))
    expect(result.conflicts).toEqual([])
    built.push((await comparer.patches.build(result.tree, context)).bytes)
  }
  return built
}

/** Edits a list as a person would: `steps` drop, change, move and insert items. */
export function edited(items, steps, change) {
  const result = [...items]
  for (const [kind, from, to, fresh] of steps) {
    const at = from % Math.max(result.length, 1)
    if (kind === 'insert' || result.length === 0) result.splice(to % (result.length + 1), 0, fresh)
    else if (kind === 'change') result[at] = change(result[at], fresh)
    else {
      const [item] = result.splice(at, 1)
      if (kind === 'move') result.splice(to % (result.length + 1), 0, item)
    }
  }
  return result
}
