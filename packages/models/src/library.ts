import { blame, inFile } from '@modbuild/games'
import type { PacketFile } from './nwn2/packets.ts'
import * as packets from './nwn2/read-packets.ts'
import type { Surroundings } from './preview.ts'
import * as preview from './preview.ts'
import * as reader from './read.ts'

export type * from './nwn2/packets.ts'
export type { Surroundings }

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

/** Reads an NWN2 model or terrain: `.mdb`, `.trn` or `.trx`. */
export function readPackets(bytes: Uint8Array, fileName: string): PacketFile {
  return inFile(fileName, () => packets.readPackets(bytes, /\.tr[nx]$/i.test(fileName) ? 'trn' : 'mdb'))
}

/** Binary glTF. The extension of `fileName` says what the bytes are, and the rest which walkmesh goes with them. */
export function modelToGlb(bytes: Uint8Array, fileName: string, surroundings?: Surroundings): Promise<Uint8Array> {
  return preview.modelToGlb(bytes, fileName, surroundings).catch(blame(fileName))
}

/** Shaded views, with the special nodes labelled and the walkmesh marked. */
export function modelToPng(bytes: Uint8Array, fileName: string, surroundings?: Surroundings): Promise<Uint8Array> {
  return preview.modelToPng(bytes, fileName, surroundings).catch(blame(fileName))
}
