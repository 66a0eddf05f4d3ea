import { killBuilds } from '@modbuild/tools/kill-builds'
import { tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

test('after a kill at any moment each output is the old or the new one, and the next build is right', async () => {
  expect(await killBuilds(tempFolder().root, 12)).toEqual([])
}, 180_000)
