import type { Converter, Facts, Format, FormatContext } from '@modbuild/contract'
import { MODEL_NAME, PACKETS_NAME } from './model.ts'

function isModelName(name: string): boolean {
  return MODEL_NAME.test(name) || PACKETS_NAME.test(name)
}

export const modelFormat: Format = {
  hasSignature: (head: string): boolean => /^NWN2.\0.\0/s.test(head),
  hasName: isModelName,
  describe: async (file: { path: string; bytes: Buffer }, options: FormatContext): Promise<Facts> =>
    (await import('./files.ts')).describeModelFile(file, options),
  converter(from: string, to: string): Converter | undefined {
    if (!isModelName(from) || !/\.(glb|png)$/.test(to)) return undefined
    return async (bytes: Buffer, options: FormatContext): Promise<Uint8Array> =>
      (await import('./files.ts')).convertModelFile(bytes, from, to, options)
  },
  conversions: 'x.mdl, .pwk, .dwk, .wok, .mdb, .trn or .trx to x.glb or x.png',
}
