import type { Accessor, Document, GLTF } from '@gltf-transform/core'

type Values = Float32Array | Uint32Array | Uint16Array

/** A file with no data must have no buffer, so the first accessor makes it. */
export function addAccessor(document: Document, type: GLTF.AccessorType, values: Values): Accessor {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer()
  return document
    .createAccessor()
    .setType(type)
    .setArray(values as Float32Array<ArrayBuffer>)
    .setBuffer(buffer)
}
