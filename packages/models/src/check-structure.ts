import { type Diagnostic, NameIndex, once, suggesting } from '@modbuild/contract'
import { keyOf, type Model, type Word } from './model.ts'
import { usesOf } from './read.ts'

const MAX_NODE_NAME = 31
const MAX_RESOURCE_NAME = 16

export function warning(code: string, { place }: Word, message: string, hint?: string): Diagnostic {
  return { severity: 'warning', code: `mdl/${code}`, message, hint, ...place }
}

export function note(code: string, word: Word, message: string): Diagnostic {
  return { ...warning(code, word, message), severity: 'info' }
}

export function duplicateNode(name: Word, first: Word): Diagnostic {
  const related = first.place.line === undefined ? undefined : [{ ...first.place, message: 'The other one is here.' }]
  return { ...note('duplicate-node', name, `An earlier node is named "${name.text}" too.`), related }
}

export function checkEnding({ isCutShort, name }: Model): Diagnostic[] {
  const message = 'The file lacks its last line, donemodel or endwalkmeshgeom, so it may be cut short.'
  return isCutShort ? [warning('truncated', name ?? { text: '', place: {} }, message)] : []
}

/** Checks what holds for every model. `stem` is its file's name, in lower case and without the extension. */
export function* checkStructure(model: Model, stem: string): Iterable<Diagnostic> {
  const { name, nodes } = model
  if (!name) return
  if (keyOf(name) !== stem) {
    yield warning('name-differs', name, `The model is named "${name.text}", but its file "${stem}".`)
  }
  const [root] = nodes
  if (!root) yield warning('root-node', name, 'The model has no nodes.')
  else if (root.parent || ![keyOf(name), stem].includes(keyOf(root.name))) {
    yield warning('root-node', root.name, `The first node should be named "${name.text}" and have the parent NULL.`)
  }
  yield* checkParents(model)
  for (const use of usesOf(model)) {
    if (use.text.includes('.')) {
      yield warning('bad-resource-name', use, `"${use.text}" has a dot.`, 'Name it without an extension.')
    } else if (use.text.length > MAX_RESOURCE_NAME) {
      yield warning('bad-resource-name', use, `"${use.text}" has over ${MAX_RESOURCE_NAME} characters.`)
    }
  }
}

function* checkParents({ nodes }: Model): Iterable<Diagnostic> {
  const all = new Set(nodes.map(({ name }) => keyOf(name)))
  const index = once((): NameIndex => new NameIndex(all))
  const earlier = new Map<string, Word>()
  for (const { name, parent } of nodes) {
    if (!parent) {
      if (earlier.size > 0) yield warning('missing-parent', name, `"${name.text}" has no parent, and is not the root.`)
    } else if (!all.has(keyOf(parent))) {
      const suggestion = suggesting(parent.text, index().nearest(keyOf(parent)))
      const message = `The parent of "${name.text}" is "${parent.text}", and no node has that name.`
      if (earlier.size > 0) yield { ...warning('missing-parent', parent, message), ...suggestion }
    } else if (!earlier.has(keyOf(parent)) && earlier.size > 0) {
      yield warning('late-parent', parent, `"${parent.text}" must come before its child "${name.text}".`)
    }
    const first = earlier.get(keyOf(name))
    if (first) yield duplicateNode(name, first)
    if (name.text.length > MAX_NODE_NAME) {
      yield warning('long-node-name', name, `"${name.text}" has over ${MAX_NODE_NAME} characters.`)
    }
    earlier.set(keyOf(name), first ?? name)
  }
}
