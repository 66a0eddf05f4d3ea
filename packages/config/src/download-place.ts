import { join, resolve } from 'node:path'

/** The folder that all of a user's projects share downloads in. */
export function downloadsFolder(env: Readonly<Record<string, string | undefined>>, home: string): string {
  if (env.MODBUILD_DOWNLOADS) return resolve(env.MODBUILD_DOWNLOADS.replace(/^~(?=[/\\]|$)/, (): string => home))
  const caches =
    process.platform === 'win32'
      ? env.LOCALAPPDATA || join(home, 'AppData', 'Local')
      : process.platform === 'darwin'
        ? join(home, 'Library', 'Caches')
        : env.XDG_CACHE_HOME || join(home, '.cache')
  return resolve(caches, 'modbuild', 'downloads')
}

/** Where a download is, once it is whole: an unpacked zip, or else the file itself. Nothing of its URL is in the name. */
export function downloadPath(folder: string, sha256: string): string {
  return join(folder, sha256, 'content')
}
