import { readLocation } from '@modbuild/core/files/disk'
import { kindOf } from '@modbuild/games/machine'
import { gameProfile } from '@modbuild/games/profile'
import type { Facts, Format, FormatOptions } from './formats.ts'

export const archiveFormat: Format = {
  hasSignature: (head: string): boolean =>
    /^((ERF|MOD|HAK|SAV|NWM| {3}) [VE]1\.\d|RIM V1|KEY V1|BIFFV1)/.test(head) || head.startsWith('E\0R\0F\0'),
  hasName: (name: string): boolean => /\.(erf|mod|hak|sav|nwm|rim|key|bif|zip)$/.test(name),
  async describe({ path }: { path: string }, { game }: FormatOptions): Promise<Facts> {
    const { describeArchive, diskSource, plainDisk } = await import('@modbuild/archives')
    return describeArchive(diskSource(path, plainDisk), game && gameProfile(game)) as unknown as Facts
  },
}

/** These get more from `inspect` than a list of their resources. */
export function mayBeModule(path: string): boolean {
  if (kindOf(path) === 'folder') return true
  try {
    const head = readLocation({ path, size: 8 }, path).toString('latin1')
    return /^(MOD|NWM) V1\.\d/.test(head) || (/^(ERF| {3}) V1\.\d/.test(head) && /\.mod$/i.test(path))
  } catch {
    // The attempt to describe it says why it cannot be read.
    return false
  }
}
