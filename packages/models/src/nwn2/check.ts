import type { Diagnostic } from '@modbuild/contract'
import { usesOfPackets } from './describe.ts'
import type { PacketFile } from './packets.ts'

function doubt(code: string, message: string, hint?: string): Diagnostic {
  return { severity: 'warning', code, message, hint }
}

/** `stem` is the file's name, in lower case and without the extension. */
export function* checkPackets(file: PacketFile, stem: string, extension: string): Iterable<Diagnostic> {
  const { packets } = file
  const isModel = extension === 'mdb'
  for (const tag of new Set(packets.flatMap((packet) => (packet.type === 'unknown' ? packet.tag : [])))) {
    yield doubt(isModel ? 'mdb/unknown-packet' : 'trn/unknown-packet', `A packet has the unknown type "${tag}".`)
  }
  const { textures, skeletons } = usesOfPackets(file)
  for (const name of [...textures, ...skeletons].filter((name) => name.includes('.'))) {
    const code = isModel ? 'mdb/bad-resource-name' : 'trn/bad-resource-name'
    yield doubt(code, `"${name}" has a dot.`, 'Name it without an extension.')
  }
  if (isModel) {
    const meshes = packets.flatMap((packet) => ('material' in packet ? packet.name : []))
    if (meshes.length > 0 && !meshes.some((name) => name.toLowerCase() === stem)) {
      const message = `No mesh is named "${stem}" as the file is. The first is "${meshes[0]}".`
      yield doubt('mdb/name-differs', message, 'Renaming the file does not rename its meshes.')
    }
    return
  }
  const walkmesh = packets.find((packet) => packet.type === 'ASWM')
  if (extension === 'trx' && !walkmesh?.isBaked) {
    const message = walkmesh ? "The area's walkmesh is not baked." : 'The area has no walkmesh.'
    yield doubt('trn/not-baked', message, 'Bake the area in the toolset.')
  }
}
