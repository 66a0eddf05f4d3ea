import * as reader from '@modbuild/models/read'
import { inFile } from './options.ts'

export * from '@modbuild/models'

/** What a model is made of and what it needs. It has no geometry. */
export interface ModelOutline {
  readonly isCompiled: boolean
  /** The walkmesh of a placeable or a door has none. */
  readonly name?: string
  readonly classification?: string
  readonly supermodel?: string
  /** `type` is `dummy`, `trimesh`, `light` and so on. */
  readonly nodes: readonly { readonly name: string; readonly type: string; readonly parent?: string }[]
  readonly animations: readonly string[]
  /** What the game loads for it, without extensions. */
  readonly textures: readonly string[]
  readonly materials: readonly string[]
}

/** Reads an NWN model or walkmesh, as text or compiled: `.mdl`, `.wok`, `.pwk` or `.dwk`. */
export function readModelOutline(bytes: Uint8Array, fileName: string): ModelOutline {
  const extension = /\.([pd]wk|wok)$/.exec(fileName.toLowerCase())?.[1] ?? 'mdl'
  const model = inFile(fileName, () => reader.readModel(bytes, extension))
  const uses = extension === 'mdl' ? reader.usesOf(model) : []
  const named = (kind: string): string[] => uses.filter((use) => use.kind === kind).map(({ text }) => text)
  return {
    isCompiled: model.form === 'binary',
    name: model.name?.text,
    classification: model.classification,
    supermodel: model.supermodel?.text,
    nodes: model.nodes.map(({ name, type, parent }) => ({ name: name.text, type, parent: parent?.text })),
    animations: model.animations,
    textures: named('texture'),
    materials: named('material'),
  }
}
