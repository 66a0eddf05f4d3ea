import { setImmediate as nextTurn } from 'node:timers/promises'
import { compareText, InputError } from '@modbuild/contract'
import { ZipWriter } from '@modbuild/release'
import type { Parcel } from '../install/parcels.ts'
import type { Content } from '../install/placement.ts'
import type { Reporter } from '../reporters/reporter.ts'

/** A zip that, unpacked in the game's folder, gives what `install` would. */
export async function writeGameZip(
  path: string,
  parcels: readonly Parcel[],
  seconds: number,
  reporter: Reporter,
): Promise<void> {
  const files = new Map<string, Content>()
  for (const [place, content] of parcels.flatMap(({ files }) => [...files])) {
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
    for (const [done, [place, { pour }]] of [...files].sort(([a], [b]) => compareText(a, b)).entries()) {
      reporter.progress({ phase: 'packing', done, total: files.size })
      zip.add(place, pour)
      // The lock on the release's folder is kept alive by a timer.
      await nextTurn()
    }
    zip.finish()
  } finally {
    zip.close()
  }
}
