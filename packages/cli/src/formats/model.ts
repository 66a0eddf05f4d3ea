import { MODEL_NAME, PACKETS_NAME } from '@modbuild/models/plugin'
import type { Converter, Facts, Format, FormatOptions } from './formats.ts'

function isModelName(name: string): boolean {
  return MODEL_NAME.test(name) || PACKETS_NAME.test(name)
}

export const modelFormat: Format = {
  hasSignature: (head: string): boolean => /^NWN2.\0.\0/s.test(head),
  hasName: isModelName,
  describe: async (file: { path: string; bytes: Buffer }, options: FormatOptions): Promise<Facts> =>
    (await import('./model-files.ts')).describeModelFile(file, options),
  converter(from: string, to: string): Converter | undefined {
    if (!isModelName(from) || !/\.(glb|png)$/.test(to)) return undefined
    return async (bytes: Buffer, options: FormatOptions): Promise<Uint8Array> =>
      (await import('./model-files.ts')).convertModelFile(bytes, from, to, options)
  },
  conversions: 'x.mdl, .pwk, .dwk, .wok, .mdb, .trn or .trx to x.glb or x.png',
}
