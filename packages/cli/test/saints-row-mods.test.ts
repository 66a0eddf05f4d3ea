import { writeStrings } from '@modbuild/le-strings/library'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const row = (name, damage) => `\t<W>\n\t\t<Name>${name}</Name>\n\t\t<Dmg>${damage}</Dmg>\n\t</W>\n`
const weapons = (rows) =>
  `<root>\n<Table>\n${Object.entries(rows)
    .map((each) => row(...each))
    .join('')}</Table>\n</root>\n`
const strings = (texts) => writeStrings(texts, 'static_us.le_strings', { game: 'sriv' })
const damages = (bytes) =>
  Array.from(String(bytes).matchAll(/<Name>(\w+)<\/Name>\s*<Dmg>(\d+)/g), ([, a, b]) => `${a} ${b}`)
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)
const GAME = { gun: 1, bat: 1, axe: 1 }
const config = (target) => `game: sriv\ngameData: game\ntargets:\n  m: ${target}\n`

async function withGame(files) {
  const game = { 'game/weapons.xtbl': weapons(GAME), 'game/hud.lua': 'x = 1' }
  return project({ ...game, 'game/static_us.le_strings': await strings({ A: 'a', B: 'b' }), ...files })
}

test('a compressed archive becomes patches, which build it again and follow its later edits', async () => {
  const mod = await withGame({
    'maker/modbuild.yaml': 'game: sriv\ntargets:\n  m: { out: m.vpp_pc, sources: src, compress: true }\n',
    'maker/src/weapons.xtbl': weapons({ gun: 9, axe: 1, bow: 2 }),
    'maker/src/static_us.le_strings': await strings({ A: 'new' }),
    'maker/src/hud.lua': 'x = 1',
    'maker/src/own.xtbl': weapons({}),
  })
  const ARCHIVE = 'maker/dist/m.vpp_pc'
  mod.run('-C', 'maker')
  const PATCHES = ['p/src/le_strings/static_us.le_strings.yaml', 'p/src/xtbl/weapons.patch.xtbl']
  const made = mod.json('init', 'p', '--from', ARCHIVE, '--game-data', 'game')
  expect([made.diagnostics, made.created]).toEqual([[], [PATCHES[0], 'p/src/xtbl/own.xtbl', PATCHES[1]]])
  expect(String(mod.read(PATCHES[1]))).not.toContain('axe')
  expect(mod.json('-C', 'p').status).toBe(0)
  mod.run('unpack', ARCHIVE, '--to', 'plain', '--game-data', 'game')
  expect(mod.read('plain/weapons.patch.xtbl')).toEqual(mod.read(PATCHES[1]))
  mod.run('unpack', 'p/dist/m.vpp_pc', '--to', 'back', '--game-data', 'game', '--whole')
  expect(damages(mod.read('back/weapons.xtbl'))).toEqual(['gun 9', 'axe 1', 'bow 2'])
  expect(mod.read('back/static_us.le_strings')).toEqual(mod.read('maker/src/static_us.le_strings'))

  const edit = async (gun) => {
    mod.write({
      'maker/src/weapons.xtbl': weapons({ gun }),
      'maker/src/static_us.le_strings': await strings({ A: `${gun}` }),
    })
    mod.run('-C', 'maker')
    return mod.json('unpack', ARCHIVE, '--to', 'p')
  }
  expect(await edit(5)).toMatchObject({ diagnostics: [], updated: PATCHES })
  mod.write({ [PATCHES[1]]: `<!-- mine -->${mod.read(PATCHES[1])}` })
  expect(await edit(6)).toMatchObject({ updated: [PATCHES[0]], kept: [PATCHES[1]] })

  mod.write({ 'cut.vpp_pc': mod.read(ARCHIVE).subarray(0, 100) })
  expect(codes(mod.json('init', 'q', '--from', 'cut.vpp_pc'))).toEqual(['archive/truncated'])
})

test('another mod is unpacked into a folder of its own, and never replaces the first', async () => {
  const mod = await withGame({
    'modbuild.yaml': config('{ out: m/, sources: src }'),
    'a/weapons.xtbl': weapons({ ...GAME, gun: 9 }),
    'a/options/x.txt': '',
    'b/weapons.xtbl': weapons({ gun: 1, bat: 7 }),
    'b/hud.lua': 'x = 2',
  })
  expect(mod.json('unpack', 'a')).toMatchObject({
    created: ['src/a/weapons.patch.xtbl'],
    diagnostics: [{ message: expect.stringContaining('options') }],
  })
  expect(mod.json('unpack', 'b').created).toEqual(['src/b/hud.lua', 'src/b/weapons.patch.xtbl'])
  expect(mod.json('unpack', 'b')).toMatchObject({ unchanged: 2, diagnostics: [] })
  expect(codes(mod.json())).toEqual([])
  expect(damages(mod.read('dist/m/weapons.xtbl'))).toEqual(['gun 9', 'bat 7'])
})

test('a folder of tables needs a game, and a damaged table is kept whole', async () => {
  const mod = await withGame({ 'a/weapons.xtbl': '<root><Table>' })
  const result = mod.json('unpack', 'a', '--to', 'out', '--game-data', 'game')
  expect([codes(result), result.created]).toEqual([['unpack/game-guessed', 'unpack/kept-whole'], ['out/weapons.xtbl']])
})

test('a name in an archive never leads out of the folder', () => {
  const mod = project({
    'modbuild.yaml': 'game: sriv\ntargets:\n  m: { out: m.vpp_pc, sources: src }\n',
    'src/aaaa.txt': 'x',
  })
  mod.run()
  const bytes = Buffer.from(mod.read('dist/m.vpp_pc').toString('latin1').replace('aaaa.txt', '../a.txt'), 'latin1')
  mod.write({ 'bad.vpp_pc': bytes })
  expect(mod.json('unpack', 'bad.vpp_pc', '--to', 'deep/out').created).toEqual([
    expect.stringMatching(/^deep\/out\/[^/]+$/),
  ])
})
