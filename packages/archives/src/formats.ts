import type { Facts, Format, FormatContext } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { plainDisk } from './plain-disk.ts'
import { diskSource } from './source.ts'
import { readVpp } from './vpp-reader.ts'

export const archiveFormat: Format = {
  hasSignature: (head: string): boolean =>
    /^((ERF|MOD|HAK|SAV|NWM| {3}) [VE]1\.\d|RIM V1|KEY V1|BIFFV1)/.test(head) || head.startsWith('E\0R\0F\0'),
  hasName: (name: string): boolean => /\.(erf|mod|hak|sav|nwm|rim|key|bif|zip)$/.test(name),
  async describe({ path }: { path: string }, { game }: FormatContext): Promise<Facts> {
    const { describeArchive } = await import('./describe.ts')
    return describeArchive(diskSource(path, plainDisk), game ? profileOf({ game }) : undefined) as unknown as Facts
  },
}

export const vppFormat: Format = {
  hasSignature: (head: string): boolean => head.startsWith('\xce\x0a\x89\x51'),
  hasName: (name: string): boolean => /\.(vpp|str2)_pc$/.test(name),
  describe({ path }: { path: string }): Facts {
    const { version, compressed, condensed, members, read } = readVpp(diskSource(path, plainDisk))
    // Every member is inflated once, so that a damaged archive shows here and not first in a build.
    if (compressed) members.forEach(read)
    const resources = members.map(({ name, size }) => ({ name, size }))
    return { format: 'vpp_pc', version, compressed, condensed, resources }
  },
}
