import { join } from 'node:path'
import { InputError } from '@modbuild/contract'
import { describe, expect, test, vi } from 'vitest'
import { openGameData } from '../src/game-data.ts'
import { openHaks } from '../src/installed.ts'
import { archivesPlugin } from '../src/plugin.ts'
import { plainDisk } from '../src/source.ts'
import { surveyGameData } from '../src/survey.ts'
import { makeBif, makeErf, makeFolder, makeKey, thrownBy } from './helpers.ts'

function textOf(library, name) {
  const location = library.locate(name)
  return location && plainDisk.read(location).toString()
}

/** Each layer has the names from its own number up, so the layer that wins a name is plain to see. */
function makeInstall() {
  const layer = (text, from) =>
    Object.fromEntries([1, 2, 3, 4].slice(from - 1).map((number) => [`n${number}.nss`, text]))
  const base = { ...layer('base', 1), 'nwscript.nss': 'api' }
  return makeFolder({
    'databuild.txt': '8193.37',
    'data/nwn_base.key': makeKey({
      'data\\Base.bif': base,
      'data\\gone.bif': { 'gone.tga': '' },
      'data\\empty.bif': { 'empty.wav': '' },
      'data\\text.bif': { 'text.2da': '' },
    }),
    'data/base.bif': makeBif(base),
    'data/empty.bif': '',
    'data/text.bif': makeBif({ 'text.2da': 'neutral' }),
    'lang/en/data/text.bif': makeBif({ 'text.2da': 'english' }),
    'data/nwn_retail.key': makeKey({ 'data\\retail.bif': layer('retail', 2) }),
    'data/retail.bif': makeBif(layer('retail', 2)),
    'ovr/N3.NSS': 'ovr',
    'ovr/n4.nss': 'ovr',
    'lang/en/data/ovr/n4.nss': 'language',
    'data/hk/shared.hak': makeErf({ 'h.nss': 'install' }),
    'data/hk/stock.hak': makeErf({ 'h.nss': 'stock' }),
  })
}

describe('game data', () => {
  test("an install is searched in the game's order", () => {
    const [game] = openGameData([makeInstall()], plainDisk)
    const names = ['n1.nss', 'n2.nss', 'n3.nss', 'n4.nss', 'text.2da', 'n5.nss']
    expect(names.map((name) => textOf(game, name))).toEqual(['base', 'retail', 'ovr', 'language', 'english', undefined])
  })

  test('a resource in a missing or empty BIF has a name and no content', () => {
    const [game] = openGameData([makeInstall()], plainDisk)
    expect([game.locate('gone.tga'), game.locate('empty.wav')]).toEqual([undefined, undefined])
    expect([...game.names()]).toEqual(expect.arrayContaining(['gone.tga', 'empty.wav', 'n3.nss']))
  })

  test('no file is read until a name is asked for, and then only the BIF that has it', () => {
    const disk = { ...plainDisk, read: vi.fn(plainDisk.read) }
    const [game] = openGameData([makeInstall()], disk)
    expect(disk.read).not.toHaveBeenCalled()
    game.locate('n2.nss')
    expect(new Set(disk.read.mock.calls.map(([{ path }]) => path.replace(/.*[/\\]/, '')))).toEqual(
      new Set(['nwn_retail.key', 'retail.bif']),
    )
  })

  test('a path may be a folder, an ERF, a KEY or an older install', () => {
    const old = { 'n1.nss': 'old' }
    const root = makeFolder({
      'loose/n1.nss': 'loose',
      'loose/data/other.nss': '',
      'a.erf': makeErf({ 'n1.nss': 'erf' }),
      'old/Chitin.key': makeKey({ 'data\\a.bif': old }),
      'old/data/a.bif': makeBif(old),
    })
    const paths = [
      join(root, 'loose'),
      join(root, 'a.erf'),
      join(makeInstall(), 'data/nwn_base.key'),
      join(root, 'old'),
    ]
    expect(
      openGameData(paths, plainDisk).map((data) => [data.kind, data.id, data.form, textOf(data, 'n1.nss')]),
    ).toEqual([
      ['game', 'game', 'folder', 'loose'],
      ['game', 'game2', 'archive', 'erf'],
      ['game', 'game3', 'archive', 'base'],
      ['game', 'game4', 'install', 'old'],
    ])
  })

  test('a missing path, and a BIF that does not go with its KEY, are errors', () => {
    const root = makeFolder({
      'x.key': makeKey({ 'x.bif': { 'a.nss': '', 'b.nss': '' } }),
      'x.bif': makeBif({ 'a.tga': 'image' }),
    })
    expect(thrownBy(() => openGameData([join(root, 'nothing')], plainDisk))).toMatchObject({ code: 'game/no-data' })
    const [game] = openGameData([join(root, 'x.key')], plainDisk)
    for (const name of ['a.nss', 'b.nss']) {
      expect(thrownBy(() => game.locate(name))).toMatchObject({ code: 'archive/corrupt', file: join(root, 'x.bif') })
    }
  })
})

describe('haks', () => {
  const makeUserDir = () =>
    makeFolder({
      'hak/Shared.HAK': makeErf({ 'h.nss': 'user' }),
      'hak/bad.hak': 'HAK V1.0',
      'override/o.nss': '',
      'mine/stock.hak': makeErf({ 'h.nss': 'path' }),
    })

  test("the user's copy beats the install's, absent ones are skipped, and ids are unique", () => {
    const userDir = makeUserDir()
    const haks = openHaks(
      ['absent', 'SHARED', 'stock.hak', 'shared', 'mine/stock.hak'],
      { userDir, installs: [makeInstall()], root: userDir },
      plainDisk,
    )
    expect(haks.map((hak) => [hak.id, textOf(hak, 'h.nss')])).toEqual([
      ['hak/shared', 'user'],
      ['hak/stock', 'path'],
      ['hak/stock~2', 'stock'],
    ])
  })

  test("the plugin puts the module's haks before the game, and leaves override out", () => {
    const root = makeFolder({ 'Module.IFO.json': 'stock shared' })
    const host = {
      root,
      disk: plainDisk,
      settings: { gameData: [makeInstall()], userDir: makeUserDir() },
      source: () => join(root, 'Module.IFO.json'),
    }
    const hakList = vi.fn((bytes) => bytes.toString().split(' '))
    const idsWith = (options, settings) =>
      archivesPlugin(options)
        .libraries({ ...host, settings: { ...host.settings, ...settings } })
        .map(({ id }) => id)

    expect(idsWith({ hakList })).toEqual(['hak/shared', 'hak/stock', 'game'])
    expect(hakList.mock.calls[0][1]).toBe('module.ifo.json')
    expect(idsWith({ hakList }, { haks: ['shared'] })).toEqual(['hak/shared', 'game'])
    expect(idsWith({ hakList }, { haks: [] })).toEqual(['game'])
    expect(
      archivesPlugin({ hakList })
        .libraries(host)
        .some((library) => library.locate('o.nss')),
    ).toBe(false)
    hakList.mockImplementation(() => {
      throw new InputError('gff/bad', 'Broken')
    })
    expect(idsWith({ hakList })).toEqual(['game'])
  })

  test('a survey says what is there, what is missing and what is damaged', () => {
    const install = makeInstall()
    const survey = surveyGameData({
      gameData: [install, join(install, 'no')],
      userDir: makeUserDir(),
      haks: ['shared', 'bad', 'absent'],
    })
    expect(survey).toMatchObject({
      gameData: [
        { form: 'install', build: '8193.37', containers: [1, 2, 3, 8].map((resources) => ({ resources })) },
        { form: 'missing' },
      ],
      nwscript: join(install, 'data/nwn_base.key'),
      haks: [
        { found: { resources: 1 } },
        { found: { problem: expect.stringContaining('the header') } },
        { name: 'absent', found: undefined },
      ],
    })
  })
})
