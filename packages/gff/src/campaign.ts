import { readInAnyEncoding } from './hak-list.ts'
import { findField, type GffStruct } from './model.ts'

/** What ties an NWN2 module to its campaign, in hex: from the root of a module.ifo or of a campaign.cam. */
export function campaignIdOf(root: GffStruct): string | undefined {
  const bytes = (findField(root, 'Campaign_ID', 'void') ?? findField(root, 'GUID', 'void'))?.value ?? ''
  return /[^\0]/.test(bytes) ? Buffer.from(bytes, 'latin1').toString('hex') : undefined
}

/** The same for a file in any form. */
export function campaignId(bytes: Uint8Array, fileName: string): string | undefined {
  return campaignIdOf(readInAnyEncoding(bytes, fileName).root)
}

/** The names of a campaign's modules, as bytes: those of their files or folders, with no extension. */
export function campaignModules(root: GffStruct): { listed: string[]; start: string } {
  const items = findField(root, 'ModNames', 'list')?.value ?? []
  return {
    listed: items.flatMap((item: GffStruct) => findField(item, 'ModName', 'cexostring')?.value ?? []),
    start: findField(root, 'StartModule', 'cexostring')?.value ?? '',
  }
}
