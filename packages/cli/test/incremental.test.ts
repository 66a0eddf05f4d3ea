import { archivesPlugin } from '@modbuild/archives'
import { Builder } from '@modbuild/core'
import { gamesPlugin } from '@modbuild/games'
import { gffPlugin } from '@modbuild/gff'
import { nwscriptPlugin } from '@modbuild/nwscript'
import { Dice } from '@modbuild/tools/fuzz/dice'
import { project, tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { target } from '../../core/test/rig.ts'

const PLUGINS = [nwscriptPlugin(), gffPlugin(), gamesPlugin(), archivesPlugin()]

async function build(folder, name, options, cacheDir) {
  const { optimize, debug, omit, sourceDate, includeDirs } = options
  const common = {
    sources: ['src'],
    omit,
    includeDirs,
    onDuplicate: 'first',
    settings: { scripts: { optimize, debug } },
  }
  const targets = [target({ ...common, out: `${name}.mod` })]
  const settings = { game: 'nwn-ee', sourceDate }
  const builder = new Builder({ project: { root: folder.root, settings, targets }, plugins: PLUGINS, cacheDir })
  const { ok, diagnostics, tasks } = await builder.build({ targets: ['main'], keepGoing: true })
  builder.close()
  return { tasks, result: { ok, diagnostics, bytes: folder.read(`${name}.mod`).toString('latin1') } }
}

const gff = (type, fields) => JSON.stringify({ __data_type: `${type} `, ...fields })

/** Each file is written from few enough choices that edits often touch, clash with or undo one another. */
function writers(dice) {
  const rarely = (text, percent = 3) => (dice.chance(percent) ? text : '')
  const number = () => dice.below(2)
  const include = (index) => (lines) =>
    [
      rarely(`#include "inc${dice.below(4)}"`, 2),
      index > 0 && dice.chance(85) ? `#include "inc${index - 1}"` : '',
      dice.pick(['', '// a comment', '/*\n*/']),
      `const int LIMIT${index} = ${number()};`,
      rarely('const int nShared = 1;'),
      rarely(`int g${index} = ${number()};`, 30),
      rarely(`struct s${index} { int a; };`, 20),
      `int Used${index}(int n = ${number()}) { return n + ${dice.pick(['1', '2', '__LINE__', `LIMIT${index}`])}; }`,
      `void Unused${index}() { ${dice.pick(['', 'd2();', 'int nShared;', 'int nLocal;'])} ${rarely('broken;')} ${rarely('SUPPLIED;')} }`,
      `string When${index}() { return ${rarely('__DATE__') || '""'}; }`,
    ].map((line, at) => (lines && dice.chance(85) ? lines[at] : line))
  const script = () => () => {
    const index = dice.below(4)
    return [
      rarely(`const int ${dice.pick(['SUPPLIED', 'nLocal'])} = 1;`, 30),
      `#include "inc${index}"`,
      rarely(`#include "inc${dice.below(4)}"`, 40),
      rarely('int SUPPLIED;'),
      `void main() { PrintInteger(Used${index}()); ${rarely(`When${index}();`, 30)} }`,
    ]
  }
  const area = { Mod_Entry_Area: { type: 'resref', value: 'a0' } }
  return new Map([
    ...[0, 1, 2, 3].map((index) => [`inc${index}.nss`, include(index)]),
    ...[0, 1, 2, 3, 4].map((index) => [`s${index}.nss`, script()]),
    ...[0, 1].map((index) => [
      `a${index}.are.json`,
      () => [gff('ARE', { Width: { type: 'int', value: number() } }), rarely('}')],
    ]),
    ['module.ifo.json', () => [gff('IFO', area)]],
    ['s0.ncs', () => ['stale']],
    ['notes.txt', () => [`${number()}`]],
  ])
}

test.each([1, 2, 3, 4, 5, 6])('after any edits an incremental build equals a clean one (seed %i)', async (seed) => {
  const dice = new Dice(seed)
  const folder = tempFolder({ 'src/keep.txt': '', 'lib/keep.txt': '' })
  const kinds = writers(dice)
  const files = new Map()
  const put = (path, lines) => {
    if (lines) files.set(path, lines)
    else files.delete(path)
    folder.write({ [path]: lines ? lines.join('\n') : null })
  }
  for (const [name, write] of kinds) put(`src/${name}`, write())
  const options = { optimize: seed === 5 ? 0 : 2, debug: seed === 6, omit: [], includeDirs: ['lib'] }
  const somewhere = (name) => `${dice.pick(['src', 'src', 'src/sub', 'lib'])}/${name}`
  const existing = () => dice.pick([...files.keys()])
  const edit = (path) => put(path, kinds.get(path.split('/').at(-1))(files.get(path)))
  const editInclude = () => edit(dice.pick([...files.keys()].filter((path) => path.includes('/inc'))) ?? 'src/inc0.nss')
  // Without this the project would drift into being too broken to show anything.
  const restore = () => {
    const missing = [...kinds.keys()].find((name) => !files.has(`src/${name}`))
    const name = missing ?? `inc${dice.below(4)}.nss`
    put(`src/${name}`, kinds.get(name)())
  }
  const steps = [
    ...Array(10).fill(editInclude),
    () => edit(existing()),
    () => edit(somewhere(dice.pick([...kinds.keys()]))),
    ...Array(3).fill(restore),
    () => put(existing(), undefined),
    () => {
      const from = existing()
      const lines = files.get(from)
      put(from, undefined)
      put(somewhere(from.replace(/.*\//, '').replace(/^s\d(?=\.nss)/, `s${dice.below(5)}`)), lines)
    },
    () =>
      Object.assign(
        options,
        dice.pick([
          { optimize: dice.pick([0, 2]) },
          { debug: dice.chance(25) },
          { omit: dice.pick([[], ['*.nss']]) },
          { sourceDate: dice.pick([undefined, 1e9]) },
          { includeDirs: dice.pick([[], ['lib']]) },
        ]),
      ),
  ]

  const seen = { cached: 0, outputs: new Set() }
  for (let step = 0; step < 80; step++) {
    const incremental = await build(folder, 'incremental', options, folder.path('.cache'))
    expect(incremental.result, `step ${step}`).toEqual((await build(folder, 'clean', options)).result)
    seen.cached += incremental.tasks.cached
    seen.outputs.add(JSON.stringify(incremental.result))
    for (const change of dice.some(1, 2, () => dice.pick(steps))) change()
  }
  // Equal results would prove nothing if all had been rebuilt, or nothing had changed.
  expect(seen.cached).toBeGreaterThan(500)
  expect(seen.outputs.size).toBeGreaterThan(30)
})

test('an edit to an include relinks only the scripts that it reaches', () => {
  const include = (comment, rare, unused) =>
    `${comment}\nint Common() { return 1; }\nint Rare() { return ${rare}; }\nvoid Unused() { ${unused} }`
  const mod = project({
    'modbuild.yaml': 'targets: { mod: { out: a.erf, sources: src } }',
    'src/inc.nss': include('', 1, ''),
    'src/middle.nss': '#include "inc"',
    'src/common.nss': '#include "middle"\nvoid main() { Common(); }',
    'src/rare.nss': '#include "inc"\nvoid main() { Rare(); }',
  })
  const relinked = (...parts) => {
    mod.write({ 'src/inc.nss': include(...parts) })
    mod.json()
    return ['common', 'rare'].filter((name) => mod.json('why', `${name}.ncs`).explanations[0].rebuilt)
  }
  expect(relinked('', 1, '')).toEqual(['common', 'rare'])
  expect(relinked('// new\n/* lines */', 1, '')).toEqual([])
  expect(relinked('', 1, 'int nNew = d2();')).toEqual([])
  expect(relinked('', 2, '')).toEqual(['rare'])
  expect(mod.run('why', 'rare').stdout).toContain('Rebuilt because src/inc.nss changed.')
  mod.write({ 'src/inc.nss': include('', 2, 'oops;') })
  expect(mod.json()).toMatchObject({ status: 1, diagnostics: [{ severity: 'error', file: 'src/inc.nss', line: 4 }] })
})

test('an include that needs its includer is still watched for errors', () => {
  const mod = project({
    'modbuild.yaml': 'targets: { mod: { out: a.erf, sources: a.nss, includeDirs: lib } }',
    'lib/inc.nss': 'void Unused() { nSupplied++; }',
    'a.nss': '#include "inc"\nint nSupplied;\nvoid main() {}',
  })
  expect(mod.json().status).toBe(0)
  mod.write({ 'lib/inc.nss': 'void Unused() { nSupplied++; oops; }' })
  expect(mod.json().status).toBe(1)
})
