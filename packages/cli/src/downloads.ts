import { existsSync } from 'node:fs'
import type { LoadedConfig } from '@modbuild/config'
import type { Invocation } from './invocation.ts'

const MEGABYTE = 1_000_000

/**
 * Fetches the config's downloads that are absent, unless `--game-data` stands in for them. It gives the function that
 * checks those that are there, and fetches the damaged again: a build with nothing to do never calls it.
 */
export async function provideDownloads(
  { flags, reporter }: Invocation,
  { downloads = [] }: LoadedConfig,
): Promise<(() => Promise<void>) | undefined> {
  if (downloads.length === 0 || flags.gameData) return undefined
  const onProgress = (bytes: number, total: number): void =>
    reporter.progress({ phase: 'downloading', done: Math.floor(bytes / MEGABYTE), total: Math.ceil(total / MEGABYTE) })
  const provide = async (): Promise<void> => {
    const provideDownload = (await import('@modbuild/release')).provideDownload
    for (const download of downloads) await provideDownload(download, download.path, { onProgress })
  }
  if (!downloads.every(({ path }) => existsSync(path))) await provide()
  return provide
}
