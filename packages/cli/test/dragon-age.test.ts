import { existsSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { codes } from './watch-rig.ts'

const FILES = { 'src/a.nss': 'void main() {}', 'src/a.ncs': 'from the toolset' }

test('the scripts of Dragon Age are refused, and can be packed as its toolset compiled them', () => {
  const config = 'game: dragonage\ntargets:\n  main: { out: main.erf, sources: src }\n'
  const mod = project({ ...FILES, 'modbuild.yaml': config })
  expect(mod.json().diagnostics).toMatchObject([{ severity: 'error', code: 'nss/unsupported-game', file: 'src/a.nss' }])
  expect(codes(mod.json('compile', 'src', '--out', 'out', '--game', 'dragonage2'))).toEqual(['nss/unsupported-game'])
  mod.write({ 'modbuild.yaml': `${config}scripts: { skip: '*' }\n` })
  expect(mod.json()).toMatchObject({ status: 0, diagnostics: [] })
  expect(mod.read('dist/main.erf').includes('from the toolset')).toBe(true)
})

test('no archive is written under the name of a .dazip', () => {
  const mod = project({
    'src/a.xml': '<a/>',
    'modbuild.yaml': 'game: dragonage\ntargets:\n  m: { out: My.DAZIP, sources: src }\n',
  })
  expect(codes(mod.json())).toEqual(['output/unknown-format'])
  expect(existsSync(mod.path('dist/My.DAZIP'))).toBe(false)
})
