import { type Diagnostic, fileNameOf, type TaskContext, unlessFaulty } from '@modbuild/contract'
import { type GameId, gameProfile, referToTexture, splitResourceName } from '@modbuild/games'
import { checkGr2, readGr2 } from '../gr2/read-gr2.ts'
import { asWarning, MAX_FINDINGS } from '../model.ts'
import { type BoneNeeds, boneNeeds } from './check-bones.ts'
import { usesOfPackets } from './describe.ts'
import type { PacketFile } from './packets.ts'
import { readPackets } from './read-packets.ts'
import { skeletonFiles } from './skins.ts'

function warning(code: string, message: string, hint?: string): Diagnostic {
  return { severity: 'warning', code, message, hint }
}

/** `stem` is the file's name, in lower case and without the extension. */
export function* checkPackets(file: PacketFile, stem: string, extension: string): Iterable<Diagnostic> {
  const { packets } = file
  const isModel = extension === 'mdb'
  for (const tag of new Set(packets.flatMap((packet) => (packet.type === 'unknown' ? packet.tag : [])))) {
    yield warning(isModel ? 'mdb/unknown-packet' : 'trn/unknown-packet', `A packet has the unknown type "${tag}".`)
  }
  const { textures, skeletons } = usesOfPackets(file)
  for (const name of [...textures, ...skeletons].filter((name) => name.includes('.'))) {
    const code = isModel ? 'mdb/bad-resource-name' : 'trn/bad-resource-name'
    yield warning(code, `"${name}" has a dot.`, 'Name it without an extension.')
  }
  if (isModel) {
    const meshes = packets.flatMap((packet) => ('material' in packet ? packet.name : []))
    if (meshes.length > 0 && !meshes.some((name) => name.toLowerCase() === stem)) {
      const message = `No mesh is named "${stem}" as the file is. The first is "${meshes[0]}".`
      yield warning('mdb/name-differs', message, 'Renaming the file does not rename its meshes.')
    }
    return
  }
  const walkmesh = packets.find((packet) => packet.type === 'ASWM')
  if (extension === 'trx' && !walkmesh?.isBaked) {
    const message = walkmesh ? "The area's walkmesh is not baked." : 'The area has no walkmesh.'
    yield warning('trn/not-baked', message, 'Bake the area in the toolset.')
  }
}

/** The file is packed as it is whatever is found in it. The Witcher has `.mdb` files too, of another kind. */
function packAndRead<File>(context: TaskContext, path: string, read: (bytes: Buffer) => File): File | undefined {
  context.emitFile(fileNameOf(path), path)
  if (!gameProfile(context.setting<GameId>('game')).features.packetModels) return undefined
  const { bytes } = context.read(path)
  return unlessFaulty(
    () => read(bytes),
    (fault) => context.report(asWarning(fault)),
  )
}

export function runGr2(context: TaskContext, path: string): void {
  const file = packAndRead(context, path, readGr2)
  for (const finding of file ? checkGr2(file) : []) context.report(finding)
}

export function runPackets(context: TaskContext, path: string): BoneNeeds | undefined {
  const { resref: stem, extension } = splitResourceName(fileNameOf(path))
  const file = packAndRead(context, path, (bytes) => readPackets(bytes, extension))
  if (!file) return undefined
  for (const finding of [...checkPackets(file, stem, extension)].slice(0, MAX_FINDINGS)) context.report(finding)
  const { textures, skeletons } = usesOfPackets(file)
  const isName = (name: string): boolean => !name.includes('.')
  const exists = (name: string): boolean => context.find(name, { standIns: true }) !== undefined
  for (const texture of textures.filter(isName).map((name) => name.toLowerCase())) {
    // Nearly all of this game's textures are DDS, so a missing one is reported as that.
    if (exists(`${texture}.tga`)) referToTexture(context, texture, {})
    else context.refer({ kind: 'resource', name: `${texture}.dds` })
  }
  for (const skeleton of skeletons.filter(isName)) {
    const names = skeletonFiles(skeleton)
    context.refer({ kind: 'resource', name: names.find(exists) ?? names[0] })
  }
  return skeletons.length > 0 ? boneNeeds(file) : undefined
}
