// Says where in the game a source of an installer goes, by the folders that it lies in.
import { fileNameOf } from '@modbuild/contract'

const ARCHIVE = String.raw`[^/]+\.(?:mod|erf|rim)`
/** An archive, or a folder that is named like one. It is a module, unless it lies in another folder of archives. */
const IN_ARCHIVE = new RegExp(`(?:^|/)(?:(lips|rims|texturepacks)/)?(${ARCHIVE})(/|$)`)
const IN_STREAMS = /(?:^|\/)((?:stream(?:music|sounds|voice|waves)|movies)(?:\/.+)?)\/[^/]+$/

/** These stay in the installer's folder. */
export const OWN_FILES: readonly string[] = ['info.rtf', 'nwnnsscomp.exe']

/** Gives a folder or an archive in the game, or nothing for `override`. The path is in lower case. */
export function folderOf(path: string): string | undefined {
  if (/\.tlk(\.\w+)?$/.test(path) || OWN_FILES.includes(fileNameOf(path))) return undefined
  const [, parent = 'modules', archive, isFolder] = IN_ARCHIVE.exec(path) ?? []
  if (archive !== undefined) return isFolder ? `${parent}/${archive}` : parent
  return IN_STREAMS.exec(path)?.[1]
}

/** Gives the archives that the game makes a module of, if it has no `.mod` of that name. */
export function partsOfModule(place: string): string[] {
  const stem = /^(modules\/.+)\.mod$/i.exec(place)?.[1]
  return stem === undefined ? [] : [`${stem}.rim`, `${stem}_s.rim`, `${stem}_dlg.erf`]
}
