import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { NUMERIC_KEYS } from '../src/read-yaml.ts'
import { selectTargets } from '../src/select.ts'
import { faults, load, loadAt, makeProject, underlined } from './helpers.ts'

const MINIMAL = 'targets:\n  a:\n    sources: src\n'
const yaml = (text) => ({ 'modbuild.yaml': text })

describe('finding a config', () => {
  test('the nearest folder upwards wins, and there ours comes before nasher.cfg', async () => {
    const root = makeProject({
      'modbuild.yaml': MINIMAL,
      'mod/modbuild.yml': MINIMAL,
      'mod/nasher.cfg': '',
      'mod/src/a.nss': '',
    })
    expect(await loadAt(join(root, 'mod/src'))).toMatchObject({
      kind: 'yaml',
      project: { root: join(root, 'mod'), configFile: 'modbuild.yml' },
      files: [join(root, 'mod/modbuild.yml')],
      diagnostics: [],
    })
  })

  test('a second config of ours is reported', async () => {
    const { diagnostics } = await load({ 'modbuild.yaml': MINIMAL, 'modbuild.yml': MINIMAL })
    expect(diagnostics).toMatchObject([{ code: 'config/ignored', file: 'modbuild.yml' }])
  })

  test('no config, and no such folder, are errors', async () => {
    expect(await faults({})).toMatchObject([{ code: 'config/not-found' }])
    await expect(loadAt(join(makeProject(yaml(MINIMAL)), 'typo'))).rejects.toThrow('There is no folder')
  })
})

describe('the project', () => {
  test('has every default filled in', async () => {
    const { project } = await load(yaml(MINIMAL))
    expect(project.settings).toStrictEqual({ game: 'nwn-ee' })
    expect(project.targets).toEqual([
      {
        name: 'a',
        sources: ['src'],
        exclude: [],
        includeDirs: [],
        omit: [],
        uses: [],
        onDuplicate: 'error',
        onBadName: 'error',
        followLinks: true,
        settings: { scripts: { optimize: 1, debug: false, skip: [], haks: true }, module: { areaList: 'rebuild' } },
      },
    ])
  })

  test('merges its keys into each target, and takes Windows paths', async () => {
    const { project } = await load(
      yaml(String.raw`
game: nwn2
encoding: cp1251
gameData: [..\game, ~/nwn]
outDir: build\out
includeDirs: lib\shared\
haks: cep_top
scripts: { optimize: '0', skip: 't_*.nss' }
targets:
  hak: { out: override\, sources: ['.\src\**\*.{2da}', '!src/old'], haks: [] }
  mod:
    out: a.mod
    sources: src/mod
    uses: hak
    includeDirs: [own]
    scripts: { debug: true }
    module: { name: 007, minGameVersion: 1.80, areaList: keep }
`),
    )
    const { root, settings, targets } = project
    expect(settings).toEqual({
      game: 'nwn2',
      encoding: 'cp1251',
      gameData: [join(root, '../game'), join(root, 'home/nwn')],
    })
    expect(targets).toMatchObject([
      { out: 'build/out/override/', sources: ['src/**/*.2da'], exclude: ['src/old'], settings: { haks: [] } },
      {
        out: 'build/out/a.mod',
        uses: ['hak'],
        includeDirs: ['own', 'lib/shared'],
        settings: {
          haks: ['cep_top'],
          scripts: { optimize: 0, debug: true, skip: ['t_*.nss'] },
          module: { name: '007', minGameVersion: '1.80', areaList: 'keep' },
        },
      },
    ])
  })

  test('keeps a number as one for every key that the schema gives numbers', async () => {
    const schema = JSON.parse(readFileSync(new URL('../../../schemas/config.schema.json', import.meta.url)))
    const numeric = (node) =>
      Object.entries(node).flatMap(([key, value]) => {
        if (typeof value !== 'object' || value === null) return []
        const isNumber = ['integer', 'number'].includes(value.type) || typeof value.enum?.[0] === 'number'
        return isNumber ? [key] : numeric(value)
      })
    expect(NUMERIC_KEYS.toSorted()).toEqual(numeric(schema).sort())
    const { project } = await load(yaml(`${MINIMAL}sounds: { bitRate: 128 }\n`))
    expect(project.settings.sounds.bitRate).toBe(128)
  })

  test('is the same from UTF-16 with CRLF', async () => {
    const { project } = await load(
      yaml(Buffer.from(`\ufeff${MINIMAL}    out: tür.mod\n`.replaceAll('\n', '\r\n'), 'utf16le')),
    )
    expect(project.targets[0].out).toBe('dist/tür.mod')
  })
})

describe('faults', () => {
  test.each([
    ['targets:\n  a:\n    sorces: src', 'config/unknown-key', 3, 'sorces', '"sources"'],
    [`${MINIMAL}    file: a.mod`, 'config/unknown-key', 4, 'file', '"out"'],
    [`${MINIMAL}zzz: 1`, 'config/unknown-key', 4, 'zzz', 'The keys here are: game,'],
    ['targets:\n  a:\n    out: a.mod', 'config/missing-key', 2, 'a', '"sources"'],
    [`game: nwnee\n${MINIMAL}`, 'config/bad-value', 1, 'nwnee', '"nwn-ee"?'],
    [`${MINIMAL}    scripts: { optimize: 4 }`, 'config/bad-value', 4, '4', 'one of 0, 1, 2, 3'],
    [`${MINIMAL}    exclude:`, 'config/bad-value', 4, 'exclude', 'text or a list, but is empty'],
    [`${MINIMAL}    omit: [a, true]`, 'config/bad-value', 4, 'true', 'must be text'],
    [`${MINIMAL}    out: "dist\\new.mod"`, 'config/bad-value', 4, '"dist\\new.mod"', 'Use / in paths'],
    [`${MINIMAL}    module: { minGameVersion: new }`, 'config/bad-value', 4, 'new', '"1.89"'],
    ['targets: {}', 'config/bad-value', 1, 'targets', 'must not be empty'],
    ['targets:\n  my mod: { sources: src }', 'config/bad-name', 2, 'my mod', 'letters'],
    [`encoding: klingon\n${MINIMAL}`, 'text/unknown-encoding', 1, 'klingon', 'windows-1252'],
    [`plugins: [x]\n${MINIMAL}`, 'config/plugins-in-yaml', 1, 'plugins', 'modbuild.config.ts'],
    [`${MINIMAL}    omit: *.nss`, 'config/syntax', 4, '*.nss', 'single quotes'],
    [`${MINIMAL}<<<<<<< HEAD\ngame: nwn\n`, 'text/merge-conflict', 4, '<<<<<<<', 'keep what you want of both sides'],
    [`${MINIMAL}    uses: [hack]\n  hak: { sources: x }`, 'config/unknown-target', 4, 'hack', '"hak"?'],
    [`${MINIMAL}    uses: b\n  b: { sources: x, uses: [a] }`, 'config/cyclic-uses', 5, 'a', 'a -> b -> a'],
    [`${MINIMAL}    out: x.mod\n  b: { sources: x, out: ./X.mod }`, 'config/same-out', 5, './X.mod', '"a" and "b"'],
    [`${MINIMAL}    out: o/\n  b: { sources: x, out: o/x.mod }`, 'config/same-out', 5, 'o/x.mod', 'inside'],
    [`${MINIMAL}    out: ../`, 'config/bad-out', 4, '../', "project's own folder"],
  ])('%j is one %s', async (text, code, line, marked, words) => {
    const found = await faults(yaml(text))
    expect(found).toMatchObject([{ severity: 'error', code, file: 'modbuild.yaml', line }])
    expect(underlined(found[0])).toBe(marked)
    expect(`${found[0].message} ${found[0].hint}`).toContain(words)
  })

  test('all are reported at once', async () => {
    const found = await faults(yaml(`outdir: x\n${MINIMAL}    scripts: { debgu: true }`))
    expect(found.map(({ hint }) => hint)).toEqual(['Did you mean "outDir"?', 'Did you mean "debug"?'])
  })

  test.each(['', 'just text', '- a', `${MINIMAL}${MINIMAL}`, 'targets: &a { x: *a }'])(
    '%j is refused',
    async (text) => {
      expect((await faults(yaml(text)))[0]).toMatchObject({ severity: 'error', file: 'modbuild.yaml' })
    },
  )
})

test('no word selects every target, and a wrong one gets a suggestion', async () => {
  const loaded = await load(yaml(`${MINIMAL}  module: { sources: x }`))
  expect(selectTargets(loaded, []).targets).toEqual(['a', 'module'])
  expect(selectTargets(loaded, ['module', 'all']).targets).toEqual(['module', 'a'])
  expect(() => selectTargets(loaded, ['modul'])).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ hint: 'Did you mean "module"?' })] }),
  )
})
