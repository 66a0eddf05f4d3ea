import type { Facts, Format, FormatContext, StreamingConverter } from '@modbuild/contract'

/** It takes whatever starts as MP3 does, so it belongs after the formats that have longer signatures. */
export const audioFormat: Format = {
  hasSignature: (head: string): boolean =>
    /^(RIF[FX].{4}WAVE|BMU V1\.0|OggS|BKHD|ID3[^ -~]|\xff[\xe2-\xfd]|0&\xb2u\x8ef)/s.test(head),
  hasName: (name: string): boolean => /\.(wav|bmu|mp3|og[ga]|wma|asf|wem|bnk)$/.test(name),
  async describe({ path }: { path: string }, options: FormatContext): Promise<Facts> {
    return (await import('./files.ts')).describeSoundFile(path, options)
  },
  /** A sound is told by its content, so only the output's name counts. */
  converter(_from: string, to: string): StreamingConverter | undefined {
    const kind = (['wav', 'ogg', 'mp3', 'bmu', 'wem'] as const).find((one: string): boolean => to.endsWith(`.${one}`))
    return (
      kind && {
        stream: async (path, out, options): Promise<void> =>
          (await import('./files.ts')).convertSoundFile(path, kind, out, options),
      }
    )
  },
  conversions: 'any sound to x.wav, x.ogg, x.mp3 or x.bmu',
}
