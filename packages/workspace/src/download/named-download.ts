import { downloadsOf } from '@modbuild/config'
import { usageError } from '@modbuild/contract'
import type { Setup } from '../options.ts'
import { provideDownloads } from './downloads.ts'
import { shownUrl } from './fetch-file.ts'

/** Downloads what `URL#sha256=HASH` names, as if it stood in the config, and gives its path. */
export async function provideNamedDownload(setup: Setup, word: string): Promise<string> {
  const [, url, sha256] = /^([^\s#]+)#sha256=([\da-f]{64})$/i.exec(word) ?? []
  if (url === undefined) {
    const hint = 'End it with #sha256= and the 64 digits that sha256sum or Get-FileHash prints for the file.'
    throw usageError('bad-call', `The download ${shownUrl(word)} needs its hash.`, hint)
  }
  const downloads = downloadsOf({ gameData: { url, sha256 } }, process.env)
  const verify = await provideDownloads({ ...setup, gameData: undefined }, { downloads })
  await verify?.()
  return downloads[0].path
}
