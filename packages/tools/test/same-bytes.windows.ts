import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { buildSample } from '../src/windows/same-bytes.ts'
import { tempFolder } from './rig.ts'

const recorded = process.env.MODBUILD_HOST_BUILDS

if (!recorded) test.skip('the bytes equal those of another system (needs Wine)')
else {
  test.each(JSON.parse(readFileSync(recorded, 'utf8')))('$name gives the bytes of the system around Wine', (build) => {
    expect(Object.keys(build.files).filter((path) => path.startsWith('made/')).length).toBeGreaterThan(3)
    expect(buildSample(build, tempFolder().path(`Jürgen (x86)/[мод] #1/${build.name}`))).toEqual(build.files)
  })
}
