import { InputError } from '@modbuild/contract'
import type { Codec } from '../decoding/codec.ts'
import { quantize } from '../samples.ts'
import type { AudioStream } from './asf.ts'

export interface WmaSettings extends AudioStream {
  readonly codec: 'WMA'
}

/**
 * This is the library's WebAssembly. Its ASF reader drops blocks that span packets and mixes up streams, and it
 * copies each sample three times, so the codec is called directly. The package is pinned to one version.
 */
interface WmaModule {
  readonly HEAPU8: Uint8Array
  readonly HEAPF32: Float32Array
  _malloc(size: number): number
  _free(pointer: number): void
  _wma_create(...settings: number[]): number
  /** Gives the address of interleaved samples, or 0. With no bytes, it gives those that it still holds. */
  _wma_decode(handle: number, pointer: number, size: number): number
  _wma_samples(): number
  _wma_close(handle: number): void
}

export async function openWma(settings: WmaSettings): Promise<Codec> {
  const { channels, sampleRate, bitRate, blockBytes, tag, bitsPerSample, codecData } = settings
  const { m: wma } = (await (await import('@audio/decode-wma')).decoder()) as unknown as { m: WmaModule }
  const input = wma._malloc(Math.max(blockBytes, codecData.length))
  let handle = 0
  const close = (): void => {
    if (handle !== 0) wma._wma_close(handle)
    handle = 0
  }
  const decode = (block: Uint8Array): Int16Array => {
    if (handle === 0) {
      wma.HEAPU8.set(codecData, input)
      handle = wma._wma_create(channels, sampleRate, bitRate, blockBytes, tag, bitsPerSample, input, codecData.length)
      if (handle === 0) throw new InputError('sound/damaged', 'The header asks for settings that WMA does not have.')
    }
    wma.HEAPU8.set(block, input)
    const address = wma._wma_decode(handle, block.length && input, block.length)
    const out = new Int16Array(address && wma._wma_samples())
    quantize(new Float32Array(wma.HEAPF32.buffer, address, out.length), out, 0, 1)
    return out
  }
  return {
    decode: (blocks: readonly Uint8Array[]): Int16Array[] => blocks.map(decode),
    jump: close,
    drain: (): Int16Array => decode(new Uint8Array(0)),
    free(): void {
      close()
      wma._free(input)
    },
  }
}
