import { type Diagnostic, nearest } from '@modbuild/contract'
import data from '../../../schemas/model-nodes.json' with { type: 'json' }
import { duplicateNode, note, warning } from './check-structure.ts'
import { keyOf, type Model, type ModelNode, type Word } from './model.ts'

export type Role = 'placeable' | 'door' | 'tile' | 'other'

const ROLES: Readonly<Record<string, Role>> = { pwk: 'placeable', dwk: 'door', wok: 'tile' }

export const WALKMESH_EXTENSIONS: readonly string[] = Object.keys(ROLES)

/**
 * Placeables are classified as anything, mostly `character`, so the walkmesh beside a model tells more.
 * `walkmesh` is the extension of that, if there is one.
 */
export function roleOf({ classification }: Model, stem: string, walkmesh: string | undefined): Role {
  if (walkmesh) return ROLES[walkmesh]
  if (classification === 'tile' || classification === 'door') return classification
  return stem.startsWith('plc_') ? 'placeable' : 'other'
}

/** This is a node that the game looks up or was meant to, a finding about such a node, or both. */
export interface SpecialNode {
  readonly node?: ModelNode
  readonly finding?: Diagnostic
}

/** Exporters write angles of about 1e-7 for "none". */
const ANGLE_TOLERANCE = 0.001

const ATTACHMENT = new RegExp(data.attachments)
const SPECIAL_NAMES: readonly string[] = data.named.map(({ name }) => name)

function nodeNamed({ nodes }: Model, ...keys: string[]): ModelNode | undefined {
  return nodes.find(({ name }) => keys.includes(keyOf(name)))
}

function isUnderRoot({ parent }: ModelNode, { nodes }: Model): boolean {
  return parent !== undefined && keyOf(parent) === keyOf(nodes[0].name)
}

export function findingsOf(nodes: Iterable<SpecialNode>): Diagnostic[] {
  return [...nodes].flatMap(({ finding }) => finding ?? [])
}

export function* checkFloor({ name, nodes }: Model, extension: string): Iterable<Diagnostic> {
  if (extension === 'wok' && !nodes.some(({ type }) => type === 'aabb')) {
    yield warning('no-walkmesh', name ?? { text: '', place: {} }, "A tile's walkmesh needs a node of type aabb.")
  }
  if (extension === 'dwk' && nodes.length === 0) {
    yield warning('no-walkmesh', { text: '', place: { line: 1 } }, "The door's walkmesh has no nodes.")
  }
}

/** Finds the nodes that the game looks up by name. All are optional, so only a near miss gets a warning. */
export function* specialNodes(model: Model, stem: string, role: Role): Iterable<SpecialNode> {
  const { name } = model
  if (!name) return
  yield* checkSuffixed(model, name, stem, role)
  if (role === 'placeable') for (const finding of checkTransparency(model, name)) yield { finding }
  if (role !== 'other') return
  yield* checkNamed(model)
  for (const node of model.nodes) if (ATTACHMENT.test(keyOf(node.name))) yield { node }
  const missing = data.creature.filter((special) => !nodeNamed(model, special))
  if (missing.length > 0 && nodeNamed(model, 'headconjure', 'handconjure')) {
    yield { finding: note('special-missing', name, `The creature has no node named ${missing.join(' or ')}.`) }
  }
}

function* checkSuffixed(model: Model, name: Word, stem: string, role: Role): Iterable<SpecialNode> {
  let hasAny = false
  for (const rule of data.suffixed.filter((rule) => rule.role === role)) {
    for (const suffix of rule.suffixes) {
      const wanted = name.text.slice(rule.drops) + suffix
      const right = nodeNamed(model, wanted.toLowerCase(), stem.slice(rule.drops) + suffix)
      const fits = ({ type }: ModelNode): boolean => type === rule.type || type === rule.alsoType
      const near = model.nodes.slice(1).find((node) => fits(node) && keyOf(node.name).endsWith(suffix))
      hasAny ||= Boolean(right ?? near)
      if (!right && near) {
        const message = `The game looks for "${wanted}" in this ${role}, and will not use "${near.name.text}".`
        yield { node: near, finding: warning('special-name', near.name, message) }
      } else if (right && role === 'tile' && !fits(right)) {
        const message = `"${right.name.text}" should be a ${rule.type}, not a ${right.type}.`
        yield { node: right, finding: warning('special-type', right.name, message) }
      } else if (right) yield { node: right }
    }
  }
  if (role === 'placeable' && !hasAny) {
    const message = `The placeable has no node for spells to aim at, such as "${name.text.slice(4)}_impact".`
    yield { finding: note('special-missing', name, message) }
  }
}

function* checkNamed(model: Model): Iterable<SpecialNode> {
  for (const rule of data.named) {
    const node = nodeNamed(model, rule.name)
    if (!node) {
      const isMisspelt = ({ name, type }: ModelNode): boolean =>
        type === 'dummy' && nearest(name.text, SPECIAL_NAMES) === rule.name
      const near = model.nodes.find(isMisspelt)
      if (near) {
        const message = `The game looks for "${rule.name}", and will not use "${near.name.text}".`
        yield { node: near, finding: warning('special-name', near.name, message) }
      }
      continue
    }
    yield { node }
    if (rule.underRoot && !isUnderRoot(node, model)) {
      const message = `"${node.name.text}" should be a child of the root, "${model.nodes[0].name.text}".`
      yield { node, finding: warning('special-parent', node.parent ?? node.name, message) }
    }
    if (rule.upright && Math.abs(Math.sin(node.rotation / 2)) > ANGLE_TOLERANCE) {
      const message = `"${node.name.text}" should have the orientation 0 0 0 0.`
      yield { node, finding: warning('special-rotated', node.name, message) }
    }
  }
}

/** Meshes under the node named for the model and `a` are drawn late, if they also come last in the file. */
function* checkTransparency(model: Model, name: Word): Iterable<Diagnostic> {
  const node = nodeNamed(model, `${keyOf(name)}a`)
  if (node?.type !== 'dummy') return
  const family = new Set([keyOf(node.name)])
  const isLast = model.nodes.slice(model.nodes.indexOf(node) + 1).every((later) => {
    family.add(keyOf(later.name))
    return later.parent !== undefined && family.has(keyOf(later.parent))
  })
  if (isLast && isUnderRoot(node, model)) return
  const message = `"${node.name.text}" should be a child of the root, and come last in the file with its children.`
  yield note('transparency-order', node.name, message)
}

export function* usePoints({ nodes }: Model, extension: string): Iterable<SpecialNode> {
  const rule = data.usePoints.find((known) => known.extension === extension)
  if (!rule) return
  const [meant, valid] = [new RegExp(rule.meant, 'i'), new RegExp(rule.valid)]
  const seen = new Map<string, Word>()
  for (const node of nodes.filter(({ name, type }) => type === 'dummy' && meant.test(name.text))) {
    const { name } = node
    const first = seen.get(name.text)
    if (!valid.test(name.text)) {
      const message = `The game will not take "${name.text}" as a use point.`
      yield { node, finding: warning('special-name', name, message, `Write ${rule.form}.`) }
    } else yield { node, finding: first && duplicateNode(name, first) }
    seen.set(name.text, first ?? name)
  }
}
