import type { Facts, Format } from '@modbuild/contract'

export const ncsFormat: Format = {
  hasSignature: (head: string): boolean => head.startsWith('NCS V1.0'),
  hasName: (name: string): boolean => name.endsWith('.ncs'),
  async describe({ bytes }: { bytes: Buffer }): Promise<Facts> {
    const instructions = (await import('./decode.ts')).decodeNcs(bytes)
    const strings = instructions.flatMap(({ args }) => args.filter((arg) => typeof arg === 'string'))
    return { format: 'ncs', size: bytes.length, instructions: instructions.length, strings: [...new Set(strings)] }
  },
}
