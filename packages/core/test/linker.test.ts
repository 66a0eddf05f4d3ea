import { NameIndex } from '@modbuild/contract'
import { expect, test } from 'vitest'
import { link } from '../src/link/references.ts'

const library = (kind, names) => ({
  kind,
  id: kind,
  names: () => names,
  locate: (name) => (names.includes(name) ? { path: name } : undefined),
})
const run = (defines, refers, ...libraries) =>
  link({ own: [{ refers }], used: [{ defines }], libraries: () => libraries }).map(({ code, hint }) => [code, hint])

test('a name counts only for its kind and within its owner, and a missing owner is told once', () => {
  const within = (name) => ({ kind: 'ship', name })
  const defines = [within('ark'), within('bark'), { kind: 'deck', name: 'top', label: 'Top', within: within('ark') }]
  const deck = (name, ship) => ({ kind: 'deck', name, within: within(ship) })
  expect(run(defines, [deck('top', 'ark'), deck('top', 'gone')])).toEqual([])
  expect(run(defines, [deck('top', 'bark'), deck('orlop', 'ark'), { kind: 'deck', name: 'ark' }])).toEqual([
    ['link/undefined', undefined],
    ['link/undefined', 'Did you mean "Top"?'],
    ['link/undefined', undefined],
  ])
})

test('a resource is missing only if the game data has others of its type', () => {
  const refers = ['goblin.utc', 'on_entr.ncs', 'in_hak.utc'].map((name) => ({ kind: 'resource', name }))
  expect(run([], refers, library('hak', ['in_hak.utc']), library('game', ['on_enter.ncs', 'on_entr.nss']))).toEqual([
    ['link/undefined', 'Did you mean "on_enter.ncs"?'],
    ['link/skipped', expect.stringContaining("the game's .utc files")],
  ])
})

test('a use can be merely listed, skipped, or worded by its plugin', () => {
  const use = (more) => ({ kind: 'port', name: 'x', ...more })
  const refers = [
    use({ severity: 'off' }),
    use({ missing: 'ports' }),
    use({ problem: { code: 'my/own', message: 'm' } }),
  ]
  expect(run([], refers).map(([code]) => code)).toEqual(['my/own', 'link/skipped'])
})

test('among many names, a slip at any place still finds its name', () => {
  const word = (i) => (Math.imul(i + 1, 2654435761) >>> 0).toString(36).padStart(7, '0')
  const names = Array.from({ length: 20_000 }, (_, i) => `npc_${word(i)}_talk`)
  const index = new NameIndex(names)
  const sample = names.slice(0, 320)
  const slips = sample.map((name, i) => `${name.slice(0, i % 16)}-${name.slice((i % 16) + 1)}`)
  expect(slips.map((slip) => index.nearest(slip))).toEqual(sample)
})
