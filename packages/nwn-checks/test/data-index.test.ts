import { renameSync, rmSync } from 'node:fs'
import { project } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { formatIndex, parseIndex } from '../src/data-index/format.ts'
import { CONDITION, GAME, gff, MAIN, mod, module, strref, table, text } from './rig.ts'

const CUSTOM = 0x01000000
const parse = (written, joinsConflicts) => parseIndex(Buffer.from(written), joinsConflicts)
const one = (names, owner = 'a.hak') => new Map([[owner, new Map([['.mdl', names]])]])
const asSets = (index) =>
  new Map(
    Array.from(index, ([owner, topics]) => [owner, new Map(Array.from(topics, ([key, all]) => [key, new Set(all)]))]),
  )

describe('the text of an index', () => {
  const numbered = fc.tuple(fc.constantFrom('', 'a', 'b 1', 'c.', 'é'), fc.nat(110), fc.nat(3), fc.nat(12))
  const run = numbered.map(([start, first, width, more]) =>
    Array.from({ length: more + 1 }, (_, step) => start + String(first + step).padStart(width, '0')),
  )
  const odd = fc.string({ unit: fc.constantFrom(...'a10._-% #:/\n\tя€'), minLength: 1 })
  const names = fc.array(fc.oneof(run, fc.array(odd, { minLength: 1 })), { minLength: 1 }).map((lists) => lists.flat())

  test('gives back any names', () => {
    const property = fc.property(names, odd, (all, stem) => {
      const index = one(all, `${stem}.hak`)
      expect(asSets(parse(formatIndex(index)))).toEqual(asSets(index))
      expect(formatIndex(one(all.toReversed(), `${stem}.hak`))).toBe(formatIndex(index))
    })
    fc.assert(property, { seed: 1, numRuns: 200 })
  })

  test('version 1 stays as it is', () => {
    const lines = [
      'a.hak',
      'a.hak .mdl head008..011',
      'a.hak .mdl my%20dog',
      'a.hak rows/x.2da 3',
      '',
      'b.tlk',
      'b.tlk entries 0..3 9',
    ]
    const written = `version 1\n\n${lines.join('\n')}\n\nend\n`
    expect(parse(written).get('a.hak').get('.mdl')).toEqual(['head008', 'head009', 'head010', 'head011', 'my dog'])
    expect(formatIndex(parse(written)).replace(/^#.*\n/gm, '')).toBe(written)
  })

  const many = Array.from({ length: 3000 }, (_, at) => `n${(at * 7919).toString(36)}x`)
  const whole = formatIndex(one(many))

  test('one more name changes one line, or splits it', () => {
    const before = new Set(whole.split('\n'))
    for (const name of ['a', 'n5', 'nkk', 'nq1x', 'z']) {
      const changed = formatIndex(one([...many, name]))
        .split('\n')
        .filter((line) => !before.has(line))
      expect([1, 2]).toContain(changed.length)
    }
  })

  test('an editor or git may save it in another way', () => {
    const crlf = whole.replaceAll('\n', ' \r\n')
    for (const bytes of [`\ufeff${crlf}`, Buffer.from(`\ufeff${crlf}`, 'utf16le')])
      expect(parse(bytes)).toEqual(parse(whole))
  })

  const conflict = 'version 1\n<<<<<<< HEAD\na.hak .mdl x\n=======\na.hak .mdl y\n>>>>>>> other\nend\n'

  test.each([
    [whole.slice(0, 5000), 'index/damaged', /cut short|not one that/],
    ['', 'index/damaged', /cut short/],
    ['{}', 'index/damaged', /version 1/],
    [conflict, 'index/damaged', /merge conflict/],
    ['version 1\na.hak .mdl a9..1\nend', 'index/damaged', /a word/],
    ['version 1\na.hak rows/x.2da many\nend', 'index/damaged', /a word/],
    ['version 1\na.hak .mdl a0..999999999\nend', 'index/damaged', /more than/],
    ['version 2\nanything', 'index/newer', /version 2/],
  ])('refuses a damaged file, %#', (written, code, message) => {
    expect(() => parse(written)).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }))
  })

  test('both sides of a conflict can be read', () => expect(parse(conflict, true)).toEqual(one(['x', 'y'])))
})

const hakList = (...names) => ({ Mod_HakList: names.map((name) => ({ Mod_Hak: text(name) })) })
const hide = (rig, path) => renameSync(rig.path(path), rig.path(`${path}-away`))
const told = async (rig) =>
  (await rig.findings()).map(({ file, line, code, message, hint }) => [file, line, code, message, hint])

/** The game's table names a script that does not exist, and the mod's copy of it names one more. */
const SPELLS = ['Old 1 no_such', 'Good 2 stock']

/** A module with two installed haks and a talk table. */
async function world() {
  const rig = mod({
    ...GAME,
    ...module({ ...hakList('top', 'low'), Mod_CustomTlk: text('words'), Mod_Area_list: [{ Area_Name: 'cave' }] }),
    'game/spells.2da': table('Label Name ImpactScript', ...SPELLS, 'Spare 3 user'),
    'game/dialog.tlk': Buffer.concat([Buffer.from('TLK V3.0'), Buffer.from([0, 0, 0, 0, 100, 0, 0, 0, 0, 0, 0, 0])]),
    'top/feat.2da': table('LABEL FEAT', 'A 1', 'B 2', 'C 3', '**** ****', 'Secret 5'),
    'top/in_hak.nss': MAIN,
    'top/cave.are.json': gff({}),
    'top/twin.uti.json': gff({}),
    'low/feat.2da': table('LABEL FEAT', 'A 1'),
    'text/words.tlk.yaml': 'language: english\nentries:\n  5: Secret\n',
    'src/twin.uti.json': gff({ LocalizedName: strref(CUSTOM + 5), Description: strref(99) }),
    'src/spells.2da': table('Label Name ImpactScript', ...SPELLS, 'New 3 invented'),
    'src/good.utc.json': gff({ ScriptSpawn: 'in_hak', ScriptDeath: 'stock', FeatList: [{ Feat: 4 }] }),
    'src/bad.uti.json': gff({ LocalizedName: strref(CUSTOM + 6), Description: strref(100) }),
    'src/bad.utc.json': gff({ ScriptSpawn: 'in_hack', FeatList: [{ Feat: 3 }, { Feat: 5 }] }),
    'modbuild.yaml': 'targets:\n  module: { out: a.mod, sources: src }\n',
  })
  const own = rig.config.targets
  rig.install = async () => {
    const out = (sources, file) => ({ sources, out: rig.path(`user/${file.slice(-3)}/${file}`) })
    rig.config.targets = { top: out('top', 'top.hak'), low: out('low', 'low.hak'), text: out('text', 'words.tlk') }
    expect((await rig.build({ checkOnly: false }, null)).ok).toBe(true)
    rig.config.targets = own
  }
  await rig.install()
  rig.settings.userDir = rig.path('user')
  rig.index = (gameData = 'game') =>
    project().json('-C', rig.root, 'index', '--game-data', rig.path(gameData), '--user-dir', rig.path('user'))
  return rig
}

describe('checks with an index', () => {
  test('give the same findings as with the data, whatever part of it is gone', async () => {
    const rig = await world()
    const expected = await told(rig)
    expect(expected.map(([, , , message]) => message).sort()).toEqual([
      'Row 3 of feat.2da is blank or unused.',
      "The game's talk table has no string 100.",
      'There is no script named "in_hack".',
      'There is no script named "invented".',
      'feat.2da has no row 5.',
      'top.hak also has twin.uti, and the game loads that one.',
      'words.tlk has no entry 6, which is string 16777222.',
    ])
    await rig.index()
    expect(rig.read('modbuild.index').toString()).not.toMatch(/secret/i)
    expect(await told(rig)).toEqual(expected)
    for (const path of ['user/hak/top.hak', 'user']) {
      hide(rig, path)
      expect(await told(rig)).toEqual(expected)
    }
    rig.config.gameData = undefined
    expect(await told(rig)).toEqual(expected)
    expect((await rig.build()).diagnostics.filter(({ severity }) => severity === 'info')).toEqual([])
  })

  test('say when it is out of date, and writing it again keeps what is not at hand', async () => {
    const rig = await world()
    const outdated = async () => (await rig.build()).diagnostics.filter(({ code }) => code === 'index/outdated')
    await rig.index()
    expect([await outdated(), (await rig.index()).written]).toEqual([[], []])
    rig.write({ 'low/feat.2da': table('LABEL FEAT', 'A 1', 'B 2'), 'top/more.nss': MAIN, 'game/patch.uti': '' })
    await rig.install()
    expect(await outdated()).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('low.hak'), hint: expect.stringContaining('feat.2da') },
      { severity: 'info', message: expect.stringContaining('game'), hint: expect.stringContaining('patch.uti') },
      { severity: 'warning', message: expect.stringContaining('top.hak'), hint: expect.stringContaining('more.ncs') },
    ])
    hide(rig, 'user/hak/low.hak')
    rig.write({ 'scripts/other.nss': MAIN })
    const { data } = await rig.index('scripts')
    expect(data.map(({ name, state }) => `${name} ${state}`)).toEqual([
      'game read',
      'low.hak kept',
      'top.hak read',
      'words.tlk read',
    ])
    const game = parse(rig.read('modbuild.index')).get('game')
    expect([game.get('.nss'), game.get('.uti'), game.get('rows/feat.2da')]).toEqual([['other'], ['stock'], ['3']])
  })

  test('know that a hak which comes with the game loses to the others', async () => {
    const rig = await world()
    rig.write({ 'game/data/hk/top.hak': rig.read('user/hak/top.hak') })
    hide(rig, 'user/hak/top.hak')
    const expected = await told(rig)
    expect(expected.map(([, , , message]) => message)).toContain('feat.2da has no row 4.')
    await rig.index()
    hide(rig, 'game/data')
    expect(await told(rig)).toEqual(expected)
  })

  test('go on without a damaged one, and say so', async () => {
    const rig = mod({ ...GAME, ...module(hakList('far')), 'modbuild.index': 'version 1\nfar.hak\n=======\nend\n' })
    expect((await rig.build()).diagnostics).toMatchObject([
      { code: 'link/skipped', hint: expect.stringMatching(/far\.hak\. .*--user-dir.*modbuild index/) },
      { code: 'index/damaged', severity: 'warning', file: 'modbuild.index', line: 3 },
    ])
  })
})

describe('with neither the haks nor an index', () => {
  const naming = (name) => gff({ OnUsed: name })
  const own = Object.fromEntries(
    ['open_gate', 'guard_talk', 'door_north', 'stage_01', 'trap_fira', 'trap_firb'].map((name) => [
      `src/${name}.nss`,
      MAIN,
    ]),
  )

  test('a near miss of one of the mod’s own names is reported, and a relative of one is not', async () => {
    const slips = { open_gaet: 'open_gate', gard_talk: 'guard_talk', door_nurth: 'door_north' }
    const others = ['stage_02', 'trap_firc', 'guard_walk', 'guard_talks', 'door_snorth', 'open_gate2', 'something']
    const users = [...Object.keys(slips), ...others, 'guard_talk'].map((name, at) => [
      `src/p${at}.utp.json`,
      naming(name),
    ])
    const rig = mod({ ...GAME, ...module(hakList('far')), ...own, ...Object.fromEntries(users) })
    expect((await rig.findings()).map(({ suggestion }) => suggestion)).toEqual(Object.entries(slips))
  })

  test('a name that an earlier build had is reported until it is back', async () => {
    const rig = mod({
      ...module(hakList('far')),
      'src/asks.nss': CONDITION,
      'src/nw_copy.nss': MAIN,
      'src/a.dlg.json': gff({
        StartingList: [{ Active: 'asks' }],
        EndConversation: 'nw_copy',
        EndConverAbort: 'in_hak',
      }),
    })
    expect(await rig.findings()).toEqual([])
    for (const name of ['asks', 'nw_copy']) rmSync(rig.path(`src/${name}.nss`))
    const gone = [{ code: 'link/undefined', file: 'src/a.dlg.json', message: 'There is no script named "asks".' }]
    expect(await rig.findings()).toMatchObject(gone)
    rig.write({ 'src/more.nss': MAIN })
    expect(await rig.findings()).toMatchObject(gone)
    rig.write({ 'src/asks.nss': CONDITION })
    expect(await rig.findings()).toEqual([])
  })

  test('an empty list of haks in the config says that they have nothing', async () => {
    const rig = mod({ ...GAME, ...module(hakList('far')), 'src/a.utp.json': naming('something') }, { haks: [] })
    expect(await rig.codes()).toEqual(['link/undefined'])
  })
})
