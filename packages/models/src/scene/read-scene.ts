import { type Diagnostic, InputError, unlessFaulty } from '@modbuild/contract'
import { splitResourceName } from '@modbuild/games'
import type { Image } from '../images/image.ts'
import { decodeDds, decodePlt, decodeTga } from '../images/textures.ts'
import {
  asWarning,
  GR2_NAME,
  isCoordinate,
  MAX_COORDINATE,
  MAX_TRIANGLES,
  MODEL_NAME,
  PACKETS_NAME,
  type Surroundings,
} from '../model.ts'
import { readPackets } from '../nwn2/read-packets.ts'
import { readMdlScene } from './mdl-scene.ts'
import { packetScene } from './packet-scene.ts'
import { type Scene, type TexturedScene, worldTransforms } from './scene.ts'
import { skeletonScene } from './skeleton-nodes.ts'

/** The games prefer the earlier formats. */
const DECODERS = { dds: decodeDds, tga: decodeTga, plt: decodePlt } as const
/** Real models have a few hundred at most, and areas a few thousand. */
const MAX_NODES = 20_000
/** This allows four textures of the largest size. */
const MAX_TEXTURE_PIXELS = 256 * 1024 ** 2
const MAX_NAMES_SHOWN = 8

export function readScene(bytes: Uint8Array, fileName: string, surroundings: Surroundings): TexturedScene {
  const name = fileName.toLowerCase().replace(/^.*[/\\]/, '')
  const read = readByName(bytes, name, surroundings)
  const nodes = read.nodes.map((node) => ({ ...node, meshes: node.meshes.filter(({ indices }) => indices.length > 0) }))
  const scene = { ...read, nodes }
  checkSize(scene)
  return { ...scene, images: readImages(scene, surroundings) }
}

function readByName(bytes: Uint8Array, name: string, surroundings: Surroundings): Scene {
  const { resref: stem, extension } = splitResourceName(name)
  if (MODEL_NAME.test(name)) return readMdlScene(bytes, stem, extension, surroundings)
  if (PACKETS_NAME.test(name)) return packetScene(readPackets(bytes, extension), stem, extension, surroundings)
  if (GR2_NAME.test(name)) return skeletonScene(bytes, stem, surroundings)
  throw new InputError('mdl/not-a-model', `"${name}" is not the name of a model, a walkmesh or terrain`)
}

function checkSize({ nodes }: Scene): void {
  const triangles = nodes.flatMap(({ meshes }) => meshes).reduce((sum, { indices }) => sum + indices.length / 3, 0)
  if (nodes.length > MAX_NODES || triangles > MAX_TRIANGLES) {
    const size = `${nodes.length} nodes and ${triangles} triangles`
    throw new InputError('mdl/too-large', `The model has ${size}, and the limits are ${MAX_NODES} and ${MAX_TRIANGLES}`)
  }
  const far = worldTransforms(nodes).findIndex(({ position, scale }) => ![...position, scale].every(isCoordinate))
  if (far >= 0) {
    throw new InputError('mdl/too-large', `The place or scale of "${nodes[far].name}" is beyond ${MAX_COORDINATE}`)
  }
}

function readImages({ nodes }: Scene, { find, warn }: Surroundings): Map<string, Image> {
  const meshes = nodes.flatMap((node) => node.meshes)
  const images = new Map<string, Image>()
  const missing: string[] = []
  let pixels = 0
  for (const name of new Set(meshes.flatMap(({ texture, uvs }) => (texture && uvs ? texture.toLowerCase() : [])))) {
    let isFound = false
    for (const [extension, decode] of Object.entries(DECODERS)) {
      const file = find?.(`${name}.${extension}`)
      if (!file) continue
      isFound = true
      const hint = 'The model is shown without this file.'
      const report = (fault: Diagnostic): void => warn?.({ ...asWarning(fault), file: file.path, hint })
      const image = unlessFaulty(() => decode(file.bytes), report)
      if (!image) continue
      pixels += image.width * image.height
      if (pixels > MAX_TEXTURE_PIXELS)
        throw new InputError('mdl/too-large', 'The textures have over 256 million pixels')
      images.set(name, image)
      break
    }
    if (!isFound) missing.push(name)
  }
  if (missing.length > 0) {
    const more = missing.length > MAX_NAMES_SHOWN ? ` and ${missing.length - MAX_NAMES_SHOWN} more` : ''
    const message = `Textures that were not found are left out: ${missing.slice(0, MAX_NAMES_SHOWN).join(', ')}${more}.`
    warn?.({ severity: 'info', code: 'texture/not-found', message })
  }
  return images
}
