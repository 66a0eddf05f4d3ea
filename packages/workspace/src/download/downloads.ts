import { existsSync } from 'node:fs'
import type { LoadedConfig } from '@modbuild/config'
import type { Setup } from '../options.ts'

const MEGABYTE = 1_000_000

/**
 * Fetches the config's downloads that are absent, unless `--game-data` stands in for them. It gives the function that
 * checks those that are there, and fetches the damaged again: a build with nothing to do never calls it.
 */
export async function provideDownloads(
  setup: Setup,
  { downloads = [] }: Pick<LoadedConfig, 'downloads'>,
): Promise<(() => Promise<void>) | undefined> {
  if (downloads.length === 0 || setup.gameData) return undefined
  const onProgress = (bytes: number, total: number): void =>
    setup.onProgress?.({ phase: 'downloading', done: Math.floor(bytes / MEGABYTE), total: Math.ceil(total / MEGABYTE) })
  const provide = async (): Promise<void> => {
    const { provideDownload } = await import('./provide.ts')
    for (const download of downloads) await provideDownload(download, download.path, { onProgress })
  }
  if (!downloads.every(({ path }) => existsSync(path))) await provide()
  return provide
}

export function isUrl(word: string): boolean {
  return /^https?:\/\//i.test(word)
}

/** Downloads each URL among the values of `--game-data`, and puts its path in its place. */
export async function withDownloads(setup: Setup): Promise<Setup> {
  if (!setup.gameData?.some(isUrl)) return setup
  const { provideNamedDownload } = await import('./named-download.ts')
  const gameData: string[] = []
  for (const word of setup.gameData) gameData.push(isUrl(word) ? await provideNamedDownload(setup, word) : word)
  return { ...setup, gameData }
}
