import { readInAnyEncoding } from './hak-list.ts'
import { findField, type GffStruct } from './model.ts'

/** Gives in hex the id that ties an NWN2 module to its campaign, from the root of module.ifo or campaign.cam. */
export function campaignIdOf(root: GffStruct): string | undefined {
  const bytes = (findField(root, 'Campaign_ID', 'void') ?? findField(root, 'GUID', 'void'))?.value ?? ''
  return /[^\0]/.test(bytes) ? Buffer.from(bytes, 'latin1').toString('hex') : undefined
}

/** Reads the campaign's id from a file in any form. */
export function campaignId(bytes: Uint8Array, fileName: string): string | undefined {
  return campaignIdOf(readInAnyEncoding(bytes, fileName).root)
}

/** Gives the names of a campaign's modules as bytes. The toolset may add `.mod`, even for a folder, and that is dropped. */
export function campaignModules(root: GffStruct): { listed: string[]; start: string } {
  const items = findField(root, 'ModNames', 'list')?.value ?? []
  const nameIn = (struct: GffStruct, label: string): string | undefined =>
    findField(struct, label, 'cexostring')?.value.replace(/\.mod$/i, '')
  return {
    listed: items.flatMap((item: GffStruct) => nameIn(item, 'ModuleName') ?? nameIn(item, 'ModName') ?? []),
    start: nameIn(root, 'StartModule') ?? '',
  }
}
