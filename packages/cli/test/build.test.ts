import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { convertGff } from '@modbuild/gff'
import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'

const YAML = 'targets: { mod: { out: a.mod, sources: src } }'
const NASHER = '[package]\n[sources]\ninclude = "src/**/*"\n[target]\nname = "demo"\nfile = "build/Demo.mod"'
const MAIN = 'void main() { PrintString("hi"); }'
const ITEM = '{"__data_type": "UTI ", "Cost": {"type": "dword", "value": 5}}'

const places = ({ diagnostics }) =>
  diagnostics.map(({ severity, code, file, line }) => `${severity} ${code} ${file}:${line}`)

function sample() {
  const mod = project({ 'modbuild.config.ts': readFileSync(join(ROOT, 'modbuild.config.ts')) })
  cpSync(join(ROOT, 'fixtures/lantern'), mod.path('fixtures/lantern'), { recursive: true })
  return mod
}

test('the sample builds with no game and no warning, to the same bytes anywhere', () => {
  const [one, two] = [sample(), sample()]
  const diagnostics = [{ severity: 'info', code: 'link/skipped' }]
  expect(one.json('--strict')).toMatchObject({ status: 0, ok: true, diagnostics, outputs: ['dist/lantern.mod'] })
  const members = one.archive('dist/lantern.mod')
  expect([...members.keys()]).toEqual(
    expect.arrayContaining([
      'module.ifo',
      'glade.are',
      'lamplighter.dlg',
      'lamplighter.utc',
      'lantern.uti',
      'give_lantern.ncs',
    ]),
  )
  expect(members.has('inc_quest.ncs')).toBe(false)
  two.env.TZ = 'Pacific/Kiritimati'
  two.json('--no-cache', '--jobs', '1')
  expect(two.read('dist/lantern.mod')).toEqual(one.read('dist/lantern.mod'))
  expect(two.list('.')).not.toContain('.modbuild')
})

test('a nasher project builds where its config says, and its traps are reported', () => {
  const mod = project({
    'nasher.cfg': NASHER,
    'src/OnEnter.NSS': MAIN,
    'src/onenter.ncs': 'stale',
    'src/a/ring.uti.json': ITEM,
    'src/b/ring.uti.json': 'never read',
    'src/a_name_that_is_too_long.nss': MAIN,
    'src/readme.md': '',
    'src/unused.nss': '\nstring GetTag(int n);',
  })
  const report = mod.json()
  expect(report).toMatchObject({ status: 0, outputs: ['build/Demo.mod'] })
  expect(new Set(report.diagnostics.map(({ severity }) => severity))).toEqual(new Set(['warning']))
  expect(new Set(report.diagnostics.map(({ file }) => file))).toEqual(
    new Set([
      'src/a_name_that_is_too_long.nss',
      'src/b/ring.uti.json',
      'src/onenter.ncs',
      'src/readme.md',
      'src/unused.nss',
    ]),
  )
  expect(places(report)).toContain('warning nss/signature-mismatch src/unused.nss:2')
  const members = mod.archive('build/Demo.mod')
  expect([...members.keys()]).toEqual(['onenter.ncs', 'onenter.nss', 'ring.uti', 'unused.nss'])
  expect(members.get('onenter.ncs').toString('latin1')).toMatch(/^NCS V1.0/)
  expect(mod.list('src')).toContain('OnEnter.NSS')
  expect(mod.json('--out', 'elsewhere').outputs).toEqual(['elsewhere/Demo.mod'])
  expect(mod.json('--strict').status).toBe(1)
})

test('a failed build leaves the last good archive, and says where each fault is', () => {
  const mod = project({ 'modbuild.yaml': YAML, 'src/a.nss': MAIN, 'src/ring.uti.json': ITEM })
  mod.json()
  const good = mod.read('dist/a.mod')
  mod.write({
    'src/a.nss': 'void main()\n{\n\tint n = "x";\n}',
    'src/ring.uti.json': ITEM.replace('5', '\n-5'),
    'src/cut.utc': convertGff(Buffer.from(ITEM), 'x.uti.json', 'x.uti').subarray(0, 60),
    'src/loop.nss': '#include "loop"\nvoid main() {}',
    'src/lost.nss': 'viod main() {',
  })
  const report = mod.json()
  expect(report).toMatchObject({ status: 1, ok: false, outputs: [] })
  expect(
    report.diagnostics.filter(({ severity }) => severity === 'error').map(({ file, line }) => `${file}:${line}`),
  ).toEqual(['src/a.nss:3', 'src/cut.utc:null', 'src/loop.nss:1', 'src/lost.nss:1', 'src/ring.uti.json:2'])
  expect(mod.read('dist/a.mod')).toEqual(good)
  expect(mod.list('dist')).toEqual(['a.mod'])
  expect(mod.run().stderr).toContain('    3 | \tint n = "x";\n      | \t        ^^^\n')
})

test('a script whose entry point is hidden by a syntax error does not pass for an include', () => {
  const mod = project({ 'modbuild.yaml': YAML, 'src/a.nss': 'int n = (1 void main() {}\n}\nmain() {}' })
  expect(mod.json().status).toBe(1)
})

test('check writes nothing', () => {
  const mod = project({ 'modbuild.yaml': YAML, 'src/a.nss': MAIN })
  expect(mod.json('check')).toMatchObject({ status: 0, outputs: [] })
  expect(mod.list('.')).not.toContain('dist')
})

test('includes come from the target, its include folders, haks and the game, in that order', () => {
  const version = (where) => `string Where() { return "${where}"; }`
  const mod = project({
    'modbuild.yaml': 'includeDirs: lib\nhaks: ./top.hak\ntargets: { mod: { out: a.mod, sources: src } }',
    'src/a.nss': '#include "inc"\nvoid main() { Say(Where()); }',
    'src/inc.nss': version('source'),
    'lib/inc.nss': version('folder'),
    'hak/modbuild.yaml': 'outDir: ..\ntargets: { hak: { out: top.hak, sources: inc.nss } }',
    'hak/inc.nss': version('hak'),
    'game/inc.nss': version('game'),
    'game/nwscript.nss': 'void Say(string s);',
  })
  mod.json('-C', 'hak')
  for (const [where, file] of [['source', 'src/inc.nss'], ['folder', 'lib/inc.nss'], ['hak', 'top.hak'], ['game']]) {
    expect(mod.json('--game-data', 'game').status).toBe(0)
    expect(mod.archive('dist/a.mod').get('a.ncs').toString('latin1')).toContain(where)
    expect(mod.archive('dist/a.mod').has('inc.nss')).toBe(where === 'source')
    if (file) mod.write({ [file]: null })
  }
  expect(mod.json('doctor', '--game-data', 'game')).toMatchObject({
    status: 0,
    nwscript: mod.path('game'),
    haks: [{ name: './top.hak' }],
  })
  expect(mod.json().diagnostics.at(-1).hint).toContain('--game-data')
})

test('damaged game data is an error that names its file', () => {
  const mod = project({ 'modbuild.yaml': YAML, 'src/a.nss': MAIN, 'game/data/nwn_base.key': 'KEY V1  \xff\xff' })
  const { status, diagnostics } = mod.json('--game-data', 'game')
  expect({ status, files: diagnostics.map(({ file }) => file) }).toEqual({
    status: 1,
    files: [mod.path('game/data/nwn_base.key')],
  })
})

test('__DATE__ follows SOURCE_DATE_EPOCH and never the clock', () => {
  const mod = project({
    'modbuild.yaml': YAML,
    'src/a.nss': 'void main() { PrintString(__DATE__ + " " + __TIME__); }',
    'src/b.nss': MAIN,
  })
  expect(places(mod.json())).toEqual(['warning nss/no-date src/a.nss:1'])
  mod.env.SOURCE_DATE_EPOCH = '1000000000'
  expect(mod.json()).toMatchObject({ diagnostics: [], tasks: { ran: 1 } })
  expect(mod.archive('dist/a.mod').get('a.ncs').toString('latin1')).toContain('2001-09-09 01:46:40')
})

test("workers give what one thread gives, and run a config's own plugins", () => {
  const config = `
    import { threadId } from 'node:worker_threads'
    import { defineConfig, definePlugin } from 'modbuild'
    const task = {
      name: 'shout',
      run(context, path) {
        // Slow enough that a worker is sure to get some.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30)
        if (threadId > 0) context.report({ severity: 'info', code: 'test/worker', message: 'On a worker.' })
        context.emit(path.slice(4, -6), Buffer.from(context.read(path).bytes.toString().toUpperCase()))
      },
    }
    const claim = (name) => (name.endsWith('.shout') ? name.slice(0, -6) : undefined)
    export default defineConfig({
      plugins: [definePlugin({ name: 'zz', version: '1', rules: [{ claim, task }] })],
      targets: { mod: { out: 'a.mod', sources: 'src' } },
    })`
  const mod = project({ 'modbuild.config.ts': config, 'src/inc.nss': 'int One() { return 1; }' })
  for (let i = 0; i < 200; i++) {
    mod.write({ [`src/s${i}.nss`]: `#include "inc"\nvoid main() { d2(One() + ${i}); }`, [`src/i${i}.uti.json`]: ITEM })
    if (i < 40) mod.write({ [`src/t${i}.txt.shout`]: `text ${i}` })
  }
  expect(mod.json('--jobs', '3').diagnostics.map(({ code }) => code)).toContain('test/worker')
  expect(mod.archive('dist/a.mod').get('t7.txt').toString()).toBe('TEXT 7')
  mod.write({ 'src/inc.nss': 'int One() { return 2; }' })
  expect(mod.json('--jobs', '3').tasks.ran).toBe(200 + 3)
  mod.json('--jobs', '1', '--no-cache', '--out', 'single')
  expect(mod.read('dist/a.mod').equals(mod.read('single/a.mod'))).toBe(true)
  expect(mod.json().tasks.ran).toBe(0)
})

test('a worker can ask for a resource that it has built and let go of', () => {
  const config = `
    import { threadId } from 'node:worker_threads'
    import { defineConfig, definePlugin } from 'modbuild'
    const task = {
      name: 'chain',
      async run(context, path) {
        // Slow enough that a worker is sure to get some. It takes them from the last to the first.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30)
        if (threadId > 0) context.report({ severity: 'info', code: 'test/worker', message: 'On a worker.' })
        const name = context.read(path).bytes.toString()
        const other = name && (await context.resource(name))
        context.emit(path.slice(4, -5), Buffer.from(path + (other ? other.bytes : '')))
      },
    }
    const claim = (name) => (name.endsWith('.link') ? name.slice(0, -5) : undefined)
    export default defineConfig({
      plugins: [definePlugin({ name: 'zz', version: '1', rules: [{ claim, task }] })],
      targets: { hak: { out: 'a.hak', sources: 'src' } },
    })`
  const mod = project({ 'modbuild.config.ts': config })
  for (let i = 10; i < 70; i++) mod.write({ [`src/t${i}.txt.link`]: i % 2 ? '' : `t${i + 1}.txt` })
  for (let i = 0; i < 150; i++) mod.write({ [`src/plain${i}.txt`]: 'plain' })
  expect(mod.json('--jobs', '2').diagnostics.map(({ code }) => code)).toContain('test/worker')
  const archive = mod.archive('dist/a.hak')
  for (let i = 10; i < 70; i += 2) {
    expect(archive.get(`t${i}.txt`).toString()).toBe(`src/t${i}.txt.linksrc/t${i + 1}.txt.link`)
  }
  mod.write({ 'src/t69.txt.link': 'plain0.txt' })
  expect(mod.json().tasks.ran).toBe(2)
})

test('a glob that ends in the name of a folder excludes what is in it', () => {
  const files = ['a.txt', 'old/b.txt', 'x/old/deep/c.txt', 'x/older/d.txt', 'x/e.txt'].map((name) => [
    `src/${name}`,
    '',
  ])
  const config = "targets: { mod: { out: a.hak, sources: src, exclude: ['**/old', 'src/*'] } }"
  const mod = project({ 'modbuild.yaml': config, ...Object.fromEntries(files) })
  mod.run()
  expect([...mod.archive('dist/a.hak').keys()]).toEqual(['d.txt', 'e.txt'])
})
