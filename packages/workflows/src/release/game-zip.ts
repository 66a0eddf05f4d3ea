import { setImmediate as nextTurn } from 'node:timers/promises'
import { compareText, InputError } from '@modbuild/contract'
import type { Setup } from '@modbuild/workspace'
import type { Payload } from '../install/payloads.ts'
import type { Content } from '../install/placement.ts'
import { ZipWriter } from './zip-writer.ts'

/** A zip that, unpacked in the game's folder, gives what `install` would. */
export async function writeGameZip(
  path: string,
  payloads: readonly Payload[],
  seconds: number,
  { onProgress }: Setup,
): Promise<void> {
  const files = new Map<string, Content>()
  for (const [place, content] of payloads.flatMap(({ files }) => [...files])) {
    const rival = files.get(place)
    if (rival && rival.hash !== content.hash) {
      const message = `The targets "${rival.target}" and "${content.target}" each have their own ${place}.`
      throw new InputError('release/same-place', message, {
        hint: 'Release them one at a time, each with its own --out.',
      })
    }
    files.set(place, content)
  }
  const zip = new ZipWriter(path, seconds)
  try {
    for (const [done, [place, { stream }]] of [...files].sort(([a], [b]) => compareText(a, b)).entries()) {
      onProgress?.({ phase: 'packing', done, total: files.size })
      zip.add(place, stream)
      // The lock on the release's folder is kept alive by a timer.
      await nextTurn()
    }
    zip.finish()
  } finally {
    zip.close()
  }
}
