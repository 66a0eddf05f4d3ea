import { join } from 'node:path'
import { isConfigError } from '@modbuild/contract'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { NASHER_BEHAVIOURS } from '../src/nasher/details.ts'
import { selectTargets } from '../src/select.ts'
import { faults, load, loadAt, makeProject, underlined, writeFiles } from './helpers.ts'

const TARGET = '[target]\nname = "a"\ninclude = "src/*"\n'
const cfg = (text, others) => ({ 'nasher.cfg': text, ...others })
const firstTarget = async (files, options) => (await load(files, options)).project.targets[0]

const FAMILY = `
[package]
default = "slim"
file = "$target.mod"
flags = "-g"
  [package.variables]
  base = "src"
  kinds = "{nss,json}"
  [package.sources]
  include = "$base/**/*.\${kinds}"
  exclude = "$base/old"
  [package.rules]
  "*" = "$base/$ext"
[target]
name = "full"
group = "mods"
modName = "Costs $$5"
[target]
name = "slim"
parent = "full"
filter = "*.{nss}"
skipCompile = "src/lib/x.nss"
  [variables]
  base = "lite"
[target]
name = "tools"
file = "out\\\\tools.erf"
source = "\${TOOLS}/*.nss"
"*.nss" = "/dev/null"
`
const loadFamily = () => load(cfg(FAMILY), { env: { TOOLS: '../tools' } })

test('the file that nasher init writes loads with no warning', async () => {
  const loaded = await load(
    cfg(`[Package]\nname = "Demo"\nurl = ""\nauthor = "A <a@example.com>"\n\n[Sources]\ninclude = "src/**/*.{nss,json}"\n
[Rules]\n"*" = "src/$ext"\n\n[Target]\nname = "default"\nfile = "demo.mod"\ndescription = ""`),
  )
  expect(loaded).toMatchObject({ kind: 'nasher', diagnostics: [], project: { settings: { game: 'nwn-ee' } } })
  expect(selectTargets(loaded, [])).toEqual({ targets: ['default'], diagnostics: [] })
  expect(loaded.project.targets[0]).toEqual({
    name: 'default',
    out: 'demo.mod',
    sources: ['src/**/*.{nss,json}'],
    exclude: [],
    includeDirs: [],
    omit: [],
    uses: [],
    onDuplicate: 'first',
    onBadName: 'skip',
    followLinks: false,
    settings: {
      scripts: { optimize: 1, debug: false, skip: [], haks: false },
      module: { areaList: 'rebuild', roundFloats: 4 },
    },
  })
})

describe('targets', () => {
  test('inherit key by key, and expand variables afterwards', async () => {
    const { project, nasher } = await loadFamily()
    expect(project.targets).toMatchObject([
      {
        name: 'slim',
        out: 'slim.mod',
        sources: ['lite/**/*.{nss,json}'],
        omit: ['*.nss'],
        settings: { scripts: { debug: true, skip: ['x.nss'] }, module: { name: 'Costs $5' } },
      },
      { name: 'full', out: 'full.mod', sources: ['src/**/*.{nss,json}'], omit: [] },
      { name: 'tools', out: 'out/tools.erf', sources: ['../tools/*.nss'], exclude: ['src/old'] },
    ])
    expect(nasher.targets.get('slim').rules).toEqual([{ pattern: '*', folder: 'lite/$ext' }])
    expect(nasher.targets.get('tools').rules).toEqual([{ pattern: '*.nss', folder: '/dev/null' }])
  })

  test.each([
    [[], ['slim']],
    [['mods'], ['slim', 'full']],
    [
      ['tools', 'all'],
      ['tools', 'slim', 'full'],
    ],
  ])('the words %j select %j', async (words, targets) => {
    expect(selectTargets(await loadFamily(), words).targets).toEqual(targets)
  })

  test('may share a file, and then the last one selected is built', async () => {
    const loaded = await load(cfg(`${TARGET}file = "x.mod"\n[target]\nname = b\nfile = "x.mod"\ndefault = false`))
    expect(selectTargets(loaded, ['a'])).toEqual({ targets: ['a'], diagnostics: [] })
    expect(selectTargets(loaded, ['all'])).toMatchObject({ targets: ['b'], diagnostics: [{ code: 'config/same-out' }] })
  })

  test('an empty file means no output, and $PWD is the project', async () => {
    expect((await firstTarget(cfg(`${TARGET}file = ""`))).out).toBeUndefined()
    const { project } = await load(cfg(`${TARGET}file = "$PWD/a.mod"`), { env: { PWD: '/elsewhere' } })
    expect(join(project.targets[0].out)).toBe(join(project.root, 'a.mod'))
  })
})

test.each([
  ['modName = bare words ; comment', 'bare words'],
  ['modName : "a#b"', 'a#b'],
  ['--modName:"x"', 'x'],
  ['modName\n=\n"x"', 'x'],
  [String.raw`modName = "\x0A\'\"\\\65\t"`, '\n\'"\\A\t'],
  [String.raw`modName = "T\xC3\xBCr"`, 'Tür'],
  [String.raw`modName = r"a\b"`, 'a\\b'],
  ['modName = """\r\none "1"\r\ntwo\\n"""', 'one "1"\ntwo\\n'],
  [Buffer.from('modName = "T\xfcr \x80"', 'latin1'), 'Tür €'],
])('the value in %j is read', async (line, name) => {
  const { settings } = await firstTarget(cfg(Buffer.concat([Buffer.from(TARGET), Buffer.from(line)])))
  expect(settings.module.name).toBe(name)
})

test('a guessed code page is reported where it matters, and does not spoil the other lines', async () => {
  const legacy = Buffer.from('author = "Zo\xeb"\nmodName = "Caf\xe9"\n', 'latin1')
  const { project, diagnostics } = await load(cfg(Buffer.concat([Buffer.from(`${TARGET}file = "tür.mod"\n`), legacy])))
  expect(project.targets[0]).toMatchObject({ out: 'tür.mod', settings: { module: { name: 'Café' } } })
  expect(diagnostics).toMatchObject([{ code: 'text/not-utf8', line: 6 }])
})

describe('compiler flags', () => {
  const withFlags = (...flags) => TARGET + flags.map((flag) => `flags = ${JSON.stringify(flag)}\n`).join('')
  const folders = { 'one/x': '', 'two/x': '', 'lib.erf': '' }

  test.each([
    [['-lowqeyg'], { settings: { scripts: { debug: true } } }],
    [['-O', '0'], { settings: { scripts: { optimize: 0 } } }],
    [['-yO0'], { settings: { scripts: { optimize: 0 } } }],
    [['--no-require-entry-point', '-g'], { settings: { scripts: { debug: true } } }],
    [['-O3'], { settings: { scripts: { optimize: 3 } } }],
    [['-i', '../../../one;../../../two'], { includeDirs: ['one', 'two'] }],
    [['--dirs=../../../one,../../../two'], { includeDirs: ['two', 'one'] }],
    [['--erfs', '../../../lib.erf'], { settings: { haks: ['./lib.erf'], scripts: { haks: true } } }],
  ])('%j have their meaning', async (flags, target) => {
    const loaded = await load(cfg(withFlags(...flags), folders))
    expect(loaded.project.targets[0]).toMatchObject(target)
    expect(selectTargets(loaded, []).diagnostics).toEqual([])
  })

  test('an output folder is data, and a warning only for its own target', async () => {
    const loaded = await load(cfg(`${withFlags('-b', 'C:\\NWN\\development')}[target]\nname = "b"`))
    expect(loaded.nasher.targets.get('a').scriptOutputDir).toBe('C:/NWN/development')
    expect(selectTargets(loaded, ['a']).diagnostics).toMatchObject([{ code: 'nasher/output-folder', line: 5 }])
    expect([...loaded.diagnostics, ...selectTargets(loaded, ['b']).diagnostics]).toEqual([])
  })
})

test("the project's user.cfg beats the global one, which beats nasher.cfg", async () => {
  const loaded = await load(
    cfg(`${TARGET}modName = "cfg"\nskipCompile = "c.nss"`, {
      'home/.config/nasher/user.cfg':
        'mod_name = "global"\ngffFormat = "json"\nnssFlags = "-y -g --root \'../../../my game\'"',
      '.nasher/user.cfg': `GFFFORMAT = "nwnt"\ngffFlags = "-p --nwn-encoding windows-1251"\nremoveUnusedAreas = "false"
        onMultipleSources = "error"\nskipCompile = "a.nss;b.nss"\ntruncateFloats = 6\ninstallDir = "~/nwn"\nremoveDeleted`,
      'my game/data/x': '',
    }),
  )
  const { root, settings, targets } = loaded.project
  expect(settings).toEqual({
    game: 'nwn-ee',
    ...NASHER_BEHAVIOURS,
    encoding: 'windows-1251',
    gameData: [join(root, 'my game')],
  })
  expect(targets[0]).toMatchObject({
    onDuplicate: 'error',
    settings: {
      scripts: { debug: true, skip: ['a.nss', 'b.nss', 'c.nss'] },
      module: { name: 'global', areaList: 'keep' },
    },
  })
  expect(loaded.nasher.settings).toMatchObject({
    gffFormat: 'nwnt',
    truncateFloats: 6,
    removeDeleted: true,
    installDir: join(root, 'home/nwn'),
  })
  expect(loaded.files).toHaveLength(3)
})

test.each([
  ['exlude = "x"', 'nasher/unknown-key', 'exlude', '"exclude"?'],
  ['useModuleFolder = true', 'nasher/unknown-key', 'useModuleFolder', 'user.cfg'],
  ['exclude = src/*.bak', 'nasher/unknown-key', '*.bak', 'double quotes'],
  ['[sources]\nflags = "-e"', 'nasher/misplaced-key', 'flags', 'accepted'],
  ['[rules]\nfilter = "*.nss"', 'nasher/misplaced-key', 'filter', 'above [rules]'],
  ['name = "b"', 'nasher/repeated-key', 'name', '[target] line'],
  ['[target]\nname = "Big"', 'nasher/capitals', '"Big"', 'accepted'],
  ['// include = "x", [maybe]', 'nasher/slash-comment', '//', '#'],
  ['branch = "live"', 'nasher/branch', '"live"', 'as they are'],
  ['flags = "-O 0"', 'nasher/joined-flag', '"-O 0"', 'one argument'],
  ['flags = "--fast"', 'nasher/ignored-flag', '"--fast"', 'ignored'],
  ['flags = "-ilib"', 'nasher/missing-path', '"-ilib"', '.nasher/cache/a'],
  ['include = "*.{nss, json}"', 'nasher/odd-glob', '"*.{nss, json}"', 'space'],
  ['include = "*.{nss.json}"', 'nasher/odd-glob', '"*.{nss.json}"', 'comma'],
  ['include = "a/**/b/*"', 'nasher/odd-glob', '"a/**/b/*"', 'drops'],
  ['include = "a/**.nss"', 'nasher/odd-glob', '"a/**.nss"', 'longer name'],
  ['filter = "src/*.nss"', 'nasher/odd-glob', '"src/*.nss"', 'matches nothing'],
  ['modMinGameVersion = "new"', 'config/bad-value', '"new"', '1.89'],
])('%j is accepted with the warning %s', async (text, code, marked, words) => {
  const loaded = await load(cfg(TARGET + text))
  const found = [...loaded.diagnostics, ...selectTargets(loaded, ['all']).diagnostics]
  expect(found).toMatchObject([{ severity: 'warning', code, file: 'nasher.cfg' }])
  expect(underlined(found[0])).toBe(marked)
  expect(`${found[0].message} ${found[0].hint}`).toContain(words)
})

test.each([
  ['[tagret]\nname = "b"', 'nasher/bad-section', 'tagret', '"target"?'],
  ['[package]', 'nasher/bad-section', 'package', 'first section'],
  ['[package.rules]', 'nasher/bad-section', 'package.rules', 'before the first'],
  ['[sources]\ninclde = "x"', 'nasher/unknown-key', 'inclde', '"include"?'],
  ['[target]\nfile = "x"', 'config/missing-key', 'target', 'name'],
  ['[target]\nname = "a"', 'config/bad-name', '"a"', 'already'],
  ['[target]\nname = "all"', 'config/bad-name', '"all"', 'every target'],
  ['parent = "later"', 'config/unknown-target', '"later"', 'earlier'],
  ['default = maybe', 'config/bad-value', 'maybe', 'true or false'],
  ['file = "$targt.mod"', 'nasher/unknown-variable', '"$targt.mod"', '"target"?'],
  ['file = "C:\\Users"', 'nasher/syntax', '\\U', 'backslash'],
  ['file = "open\n', 'nasher/syntax', '"', 'closing quote'],
  ["file = 'a.mod'", 'nasher/syntax', "'a.mod", 'double quotes'],
  ['file =\nmodName = "x"', 'nasher/syntax', '=', 'empty one'],
])('%j is the error %s', async (text, code, marked, words) => {
  const found = await faults(cfg(TARGET + text))
  expect(found).toMatchObject([{ severity: 'error', code, file: 'nasher.cfg' }])
  expect(underlined(found[0])).toBe(marked)
  expect(`${found[0].message} ${found[0].hint}`).toContain(words)
})

test('a damaged file loads or gets a config error, and nothing else', async () => {
  const root = makeProject({})
  const junk = fc.constantFrom('', '"', '"""', '\\', '[', ']', '=', '$', '${', '{', '\0', '\n', '--', '//', 'é')
  const edits = fc.array(fc.tuple(fc.nat(FAMILY.length), fc.nat(12), junk), { minLength: 1, maxLength: 3 })
  const property = fc.asyncProperty(edits, async (changes) => {
    const text = changes.reduce((sum, [at, cut, added]) => sum.slice(0, at) + added + sum.slice(at + cut), FAMILY)
    const outcome = await loadAt(writeFiles(root, cfg(text)), { env: { TOOLS: 'x' } }).catch((error) => error)
    if (isConfigError(outcome)) expect(outcome.diagnostics[0].file).toBe('nasher.cfg')
    else expect(outcome).toMatchObject({ kind: 'nasher' })
  })
  await fc.assert(property, { seed: 2002, numRuns: 400 })
})
