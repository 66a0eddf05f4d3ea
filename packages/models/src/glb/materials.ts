import type { Document, Material, Texture } from '@gltf-transform/core'
import { encodePng, flipped, type Image } from '../images/image.ts'
import { clamp, type Mesh, PURPOSE_COLORS } from '../scene/scene.ts'

const MARKED_ALPHA = 0.5
const GAMMA = 2.2

/** Makes each material and texture once. */
export class Materials {
  readonly #document: Document
  readonly #images: ReadonlyMap<string, Image>
  readonly #materials = new Map<string, Material>()
  readonly #textures = new Map<Image, Texture>()

  constructor(document: Document, images: ReadonlyMap<string, Image>) {
    this.#document = document
    this.#images = images
  }

  of(mesh: Mesh): Material {
    const { purpose, color, alpha, texture, isCutOut } = mesh
    const key = JSON.stringify([purpose, color, alpha, texture?.toLowerCase(), isCutOut, !mesh.uvs])
    const material = this.#materials.get(key) ?? this.#make(mesh)
    this.#materials.set(key, material)
    return material
  }

  #make({ purpose, color = [1, 1, 1], alpha = 1, texture, isCutOut, uvs }: Mesh): Material {
    const material = this.#document.createMaterial(texture ?? purpose).setMetallicFactor(0)
    const paint = (shown: readonly number[], opacity: number): Material => {
      const [red, green, blue] = shown.map((value) => clamp(value) ** GAMMA)
      return material.setBaseColorFactor([red, green, blue, clamp(opacity)])
    }
    // glTF cannot hide a mesh, but it can cut all of it away.
    if (purpose === 'unseen' || purpose === 'collision') return paint(color, 0).setAlphaMode('MASK')
    if (purpose !== 'drawn')
      return paint(PURPOSE_COLORS[purpose], MARKED_ALPHA).setAlphaMode('BLEND').setDoubleSided(true)
    const image = texture && uvs && this.#images.get(texture.toLowerCase())
    if (image) material.setBaseColorTexture(this.#texture(texture, image))
    return paint(color, alpha).setAlphaMode(alpha < 1 ? 'BLEND' : image && isCutOut ? 'MASK' : 'OPAQUE')
  }

  #texture(name: string, image: Image): Texture {
    const known = this.#textures.get(image)
    if (known) return known
    const texture = this.#document
      .createTexture(name)
      .setMimeType('image/png')
      .setImage(encodePng(flipped(image)))
    this.#textures.set(image, texture)
    return texture
  }
}
