import { utimesSync } from 'node:fs'
import { tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { quickStamper } from '../src/quick-stamp.ts'
import { stampOf, statOf } from '../src/stamp.ts'

test('a quick stamp equals the usual one', () => {
  const folder = tempFolder()
  folder.write({ plain: 'abc', 'ü/old': '', late: '' })
  utimesSync(folder.path('ü/old'), new Date(-5000), new Date(-5000))
  utimesSync(folder.path('late'), 1, 4_000_000_000.123456)
  const stampAt = quickStamper()
  for (const name of ['plain', 'ü', 'ü/old', 'late', 'missing', 'plain/below', 'x'.repeat(5000)]) {
    expect(stampAt(folder.path(name)), name).toEqual(stampOf(statOf(folder.path(name))))
  }
})
