import { blame, inFile } from '@modbuild/games'
import { convertModel } from './files.ts'
import * as gr2 from './gr2/read-gr2.ts'
import type { ModelOutline, Surroundings } from './model.ts'
import type { PacketFile } from './nwn2/packets.ts'
import * as packets from './nwn2/read-packets.ts'
import { outlineOf, readModel } from './read.ts'

export type { Bone, Gr2File, Skeleton, SkeletonAnimation } from './gr2/read-gr2.ts'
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

/** Reads the skeletons and animations in a `.gr2` of NWN2. */
export function readGr2(bytes: Uint8Array, fileName: string): gr2.Gr2File {
  return inFile(fileName, () => gr2.readGr2(bytes))
}

/** Writes binary glTF. The extension of `fileName` says what the bytes are, and its stem names the walkmesh. */
export function modelToGlb(bytes: Uint8Array, fileName: string, surroundings?: Surroundings): Promise<Uint8Array> {
  return convertModel('glb', bytes, fileName, surroundings).catch(blame(fileName))
}

/** Draws shaded views, with the special nodes labelled and the walkmesh marked. */
export function modelToPng(bytes: Uint8Array, fileName: string, surroundings?: Surroundings): Promise<Uint8Array> {
  return convertModel('png', bytes, fileName, surroundings).catch(blame(fileName))
}
