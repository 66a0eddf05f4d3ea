import { type Facts, InputError } from '@modbuild/contract'
import { readAscii } from './ascii-reader.ts'
import { isBinary, readBinary } from './binary-reader.ts'
import { keyOf, type Model, type ModelOutline, type Use } from './model.ts'

/** `extension` is `mdl`, `pwk`, `dwk` or `wok`. */
export function readModel(bytes: Uint8Array, extension: string): Model {
  if (isBinary(bytes)) return readBinary(bytes)
  if (Buffer.from(bytes.subarray(0, 4)).toString('latin1') === 'BWM ') {
    throw new InputError('mdl/not-a-model', 'This is a walkmesh of KotOR or Jade Empire, and those are not read')
  }
  const model = readAscii(bytes)
  // A placeable that blocks nothing has a walkmesh with no nodes.
  if (extension === 'mdl' && !model.name) {
    throw new InputError('mdl/not-a-model', 'This is not a model: it is not compiled, and has no newmodel line')
  }
  return model
}

/** Lists what the game loads for a model's nodes, once for each name. It skips the textures of hidden meshes. */
export function usesOf({ nodes }: Model): (Use & { readonly hasMaterial: boolean })[] {
  const uses = new Map<string, Use & { hasMaterial: boolean }>()
  for (const node of nodes.filter(({ isDrawn, type }) => isDrawn && type !== 'aabb')) {
    const hasMaterial = node.uses.some(({ kind }) => kind === 'material')
    for (const use of node.uses) {
      const key = `${use.kind} ${keyOf(use)}`
      if (uses.get(key)?.hasMaterial ?? true) uses.set(key, { ...use, hasMaterial })
    }
  }
  return [...uses.values()]
}

/** Lists what a model is made of and what it needs, as plain text. */
export function outlineOf(model: Model, extension: string): Omit<ModelOutline, 'isCompiled'> & { models: string[] } {
  const uses = extension === 'mdl' ? usesOf(model) : []
  const named = (kind: Use['kind']): string[] => uses.filter((use) => use.kind === kind).map(({ text }) => text)
  return {
    name: model.name?.text,
    classification: model.classification,
    supermodel: model.supermodel?.text,
    nodes: model.nodes.map(({ name, type, parent }) => ({ name: name.text, type, parent: parent?.text })),
    animations: model.animations,
    textures: named('texture'),
    materials: named('material'),
    models: named('model'),
  }
}

export function describeModel(model: Model, extension: string): Facts {
  const outline = outlineOf(model, extension)
  const nodes = outline.nodes.map((node) => ({ ...node, parent: node.parent ?? null }))
  return { format: extension, form: model.form, ...outline, nodes }
}
