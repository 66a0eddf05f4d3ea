import { join } from 'node:path'
import { findUserFolder } from '@modbuild/archives'
import type { LinkContext } from '@modbuild/contract'
import type { Kind } from '../kinds.ts'
import { plainText, wordAt } from '../tables/plain-text.ts'

/** Music and ambient sounds are streamed from folders of their own, and are in none of the game's archives. */
export const STREAMED: Readonly<Record<Kind, { readonly table: string; readonly folders: readonly string[] }>> = {
  music: { table: 'ambientmusic.2da', folders: ['music', 'data/mus'] },
  ambient: { table: 'ambientsound.2da', folders: ['ambient', 'data/amb'] },
}

/** The names in those folders, and those in the game's own table, since a server has the table and no sounds. */
export function streamedNames(context: LinkContext, kind: Kind): Set<string> {
  if (!Object.hasOwn(STREAMED, kind)) return new Set()
  const { table, folders } = STREAMED[kind]
  const { gameData = [], userDir } = context.settings as { gameData?: readonly string[]; userDir?: string }
  const files = folders
    .flatMap((name) => [findUserFolder(userDir, name, context.disk), ...gameData.map((root) => join(root, name))])
    .flatMap((folder) => (folder === undefined ? [] : context.disk.list(folder)))
  const bytes = context.resource(table, 'game')?.bytes
  const { columns = [], rows = [] } = (bytes && plainText(bytes)) ?? {}
  const words = columns
    .flatMap((column, at) =>
      /^(resource|stinger\d)$/.test(column) ? rows.map(({ text }) => wordAt(text, at + 1)) : [],
    )
    .flatMap((word) => word?.[0].replaceAll('"', '') ?? [])
  return new Set([...files, ...words].map((name: string): string => name.toLowerCase().replace(/\.\w+$/, '')))
}
