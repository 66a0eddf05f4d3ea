import { NameIndex } from '@modbuild/contract'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { groupsOf, packMentions, unpackGroup } from '../src/link/mentions.ts'
import { References } from '../src/link/references.ts'
import { engine, toyPlugin } from './rig.ts'

const library = (kind, names) => ({
  kind,
  id: kind,
  names: () => names,
  locate: (name) => (names.includes(name) ? { path: name } : undefined),
})
function run(defines, refers, ...libraries) {
  const references = new References([{ defines }], () => libraries)
  const problems = refers.flatMap((reference) => references.judge(reference) ?? [])
  return [...problems, ...references.notes()].map(({ code, hint }) => [code, hint])
}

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

test('a use can be merely listed, skipped, or worded by its plugin', async () => {
  const use = (more) => ({ kind: 'port', name: 'x', ...more })
  const refers = [
    use({ severity: 'off' }),
    use({ missing: 'ports' }),
    use({ problem: { code: 'my/own', message: 'm' } }),
  ]
  const plugin = toyPlugin((context) => void refers.map((one) => context.refer(one)))
  expect((await engine({ 'src/a.in': '' }, plugin).build()).codes).toEqual(['link/skipped', 'my/own'])
})

test('among many names, a slip at any place still finds its name', () => {
  const word = (i) => (Math.imul(i + 1, 2654435761) >>> 0).toString(36).padStart(7, '0')
  const names = Array.from({ length: 20_000 }, (_, i) => `npc_${word(i)}_talk`)
  const index = new NameIndex(names)
  const sample = names.slice(0, 320)
  const slips = sample.map((name, i) => `${name.slice(0, i % 16)}-${name.slice((i % 16) + 1)}`)
  expect(slips.map((slip) => index.nearest(slip))).toEqual(sample)
})

test('any kind and name survive packing', () => {
  const survives = (kind, names) =>
    void expect(groupsOf(packMentions([[kind, names]])).flatMap(unpackGroup)).toEqual(names.map((name) => [kind, name]))
  fc.assert(fc.property(fc.string(), fc.array(fc.string()), survives), { seed: 1 })
})
