// What other packages may use.
export { serveDecoding } from './decoding/thread.ts'
export { audioPlugin, type SoundTraits } from './plugin.ts'
export { memorySource } from './source.ts'
export { BitReader, BitWriter, bitsFor } from './vorbis/bits.ts'
export { pagesOf } from './vorbis/ogg.ts'
