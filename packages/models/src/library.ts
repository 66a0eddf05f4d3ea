import { blame, inFile } from '@modbuild/games'
import { convertModel } from './files.ts'
import type { ModelOutline, Surroundings } from './model.ts'
import type { PacketFile } from './nwn2/packets.ts'
import * as packets from './nwn2/read-packets.ts'
import { outlineOf, readModel } from './read.ts'

export type * from './nwn2/packets.ts'
export type { ModelOutline, Surroundings }

/** Reads an NWN model or walkmesh, as text or compiled: `.mdl`, `.wok`, `.pwk` or `.dwk`. */
export function readModelOutline(bytes: Uint8Array, fileName: string): ModelOutline {
  const extension = /\.([pd]wk|wok)$/.exec(fileName.toLowerCase())?.[1] ?? 'mdl'
  const model = inFile(fileName, () => readModel(bytes, extension))
  const { name, classification, supermodel, nodes, animations, textures, materials } = outlineOf(model, extension)
  return {
    isCompiled: model.form === 'binary',
    name,
    classification,
    supermodel,
    nodes,
    animations,
    textures,
    materials,
  }
}

/** Reads an NWN2 model or terrain: `.mdb`, `.trn` or `.trx`. */
export function readPackets(bytes: Uint8Array, fileName: string): PacketFile {
  return inFile(fileName, () => packets.readPackets(bytes, /\.tr[nx]$/i.test(fileName) ? 'trn' : 'mdb'))
}

/** Writes binary glTF. The extension of `fileName` says what the bytes are, and its stem names the walkmesh. */
export function modelToGlb(bytes: Uint8Array, fileName: string, surroundings?: Surroundings): Promise<Uint8Array> {
  return convertModel('glb', bytes, fileName, surroundings).catch(blame(fileName))
}

/** Draws shaded views, with the special nodes labelled and the walkmesh marked. */
export function modelToPng(bytes: Uint8Array, fileName: string, surroundings?: Surroundings): Promise<Uint8Array> {
  return convertModel('png', bytes, fileName, surroundings).catch(blame(fileName))
}
