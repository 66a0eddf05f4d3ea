import { existsSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '@modbuild/tools/root'
import { describe, expect, test } from 'vitest'
import { BUNDLERS, MOD, PRINTED, site, soon } from './rig.ts'

const members = (web, path = 'mod/dist/demo.mod') => (existsSync(web.path(path)) ? [...web.archive(path).keys()] : [])

describe.each(Object.keys(BUNDLERS))('%s', (name) => {
  test('builds the mod, and imports its sources with patches applied and names numbered', () => {
    const web = site(name)
    expect(web.bundle()).toMatchObject({ status: 0 })
    expect(web.printed()).toBe(PRINTED)
    expect(members(web)).toContain('hello.ncs')
    expect(web.read('dist/main.js').toString()).not.toContain(web.root)
    expect(web.json('-C', 'mod').tasks.ran).toBe(0)
  })

  test("fails on the mod's errors with their places, and passes its warnings on", () => {
    const web = site(name, {
      ...MOD,
      'mod/src/hello.nss': 'void main() {\n  /* é */ Nope();\n}',
      'mod/src/other.nss': 'void main() { int a = "x"; }',
      'mod/src/gaps.2da.csv': 'row,Cost\n0,1\n7,2',
    })
    const { status, said } = web.bundle()
    expect(status).toBe(1)
    expect(said).toMatch(/hello\.nss:2:1[01]|hello\.nss \(2:10\)/)
    expect(said).toContain('/* é */ Nope();')
    expect(said).toMatch(/other\.nss:1:2[23]/)
    expect(said).toMatch(/gaps\.2da\.csv(:| \()3:/)
  })

  test('with no mod, reads each file by itself and names the place of a fault', () => {
    const files = {
      'main.js': "import table from './Charms.2DA'\nconsole.log(table.columns, table.rows)",
      'Charms.2DA': '2DA V2.0\r\n\r\n  __proto__ Cost\r\n0 "a b" ****\r\n',
      'package.json': MOD['package.json'],
      'bad.2da.csv': 'row,Cost\n0,1\n1,#REF!',
    }
    const web = site(name, files, "{ mode: 'off' }")
    expect(web.bundle()).toMatchObject({ status: 0 })
    expect(web.printed()).toBe("[ '__proto__', 'Cost' ] [ { ['__proto__']: 'a b', Cost: null } ]\n")
    expect(existsSync(web.path('.modbuild'))).toBe(false)
    web.write({ 'main.js': "import table from './bad.2da.csv'\nconsole.log(table)" })
    expect(web.bundle()).toMatchObject({ status: 1, said: expect.stringMatching(/bad\.2da\.csv(:| \()3:/) })
  })

  test('in watch mode, follows patches, new files, errors and the config', async () => {
    const web = site(name, { ...MOD, 'mod/modbuild.yaml': 'targets: [' })
    const watch = web.watch()
    await soon(() => watch.said).toContain('modbuild.yaml')
    web.write({ 'mod/modbuild.yaml': MOD['mod/modbuild.yaml'] })
    await soon(web.printed).toBe(PRINTED)

    web.write({ 'mod/src/charms.2da.patch.yaml': MOD['mod/src/charms.2da.patch.yaml'].replace('20', '35') })
    await soon(web.printed).toBe(PRINTED.replace('20', '35'))
    web.write({ 'mod/src/deep/fresh.nss': 'void main() { Nope(); }' })
    await soon(() => watch.said).toContain('fresh.nss')
    web.write({ 'mod/src/deep/fresh.nss': 'void main() {}' })
    await soon(() => members(web)).toContain('fresh.ncs')
    web.write({ 'shop_de.le_strings.yaml': 'CAP: Kappe' })
    await soon(web.printed).toContain('Kappe')
  })
})

test("the mod's outputs are there after Vite has emptied the folder that they share", () => {
  const files = Object.entries(MOD).map(([path, text]) => [path.replace('mod/', ''), text.replaceAll('./mod/', './')])
  const web = site('vite', Object.fromEntries(files), '')
  expect(web.bundle()).toMatchObject({ status: 0 })
  expect(web.list('dist')).toEqual(['demo.mod', 'demo.tlk', 'main.js'])
})

test('a build with worker threads ends, and takes the options for targets and outputs', () => {
  const scripts = Array.from({ length: 700 }, (_, i) => [`mod/src/s${i}.nss`, `void main() { PrintInteger(${i}); }`])
  const options = "{ root: 'mod', targets: ['module'], out: 'packed', jobs: 2 }"
  const web = site('rollup', { ...MOD, ...Object.fromEntries(scripts) }, options)
  expect(web.bundle()).toMatchObject({ status: 0 })
  expect(members(web, 'packed/demo.mod')).toContain('s699.ncs')
})

test('a mod that is reached through a link still gives built data', () => {
  const web = site('rollup', MOD, "{ root: 'link' }")
  symlinkSync(web.path('mod'), web.path('link'), 'junction')
  expect(web.bundle()).toMatchObject({ status: 0 })
  expect(web.printed()).toBe(PRINTED)
})

test("a save in the middle of the bundler's build is not lost", async () => {
  const web = site('rollup')
  const saver = `{ name: 'saver', transform() {
    if (!globalThis.saved) writeFileSync('mod/src/late.nss', 'void main() { Nope(); }')
    globalThis.saved = true
  } }`
  const config = web.read('rollup.config.js').toString().replace('plugins: [', `plugins: [${saver}, `)
  web.write({ 'rollup.config.js': `import { writeFileSync } from 'node:fs'\n${config}` })
  const watch = web.watch()
  await soon(() => watch.said).toContain('late.nss')
})

test('check mode gives the same data and writes no outputs', () => {
  const web = site('esbuild', MOD, "{ root: 'mod', mode: 'check' }")
  expect(web.bundle()).toMatchObject({ status: 0 })
  expect([web.printed(), members(web)]).toEqual([PRINTED, []])
})

test("Vite's dev server serves imports, follows edits and outlives errors", async () => {
  const web = site('vite', { ...MOD, 'index.html': '<script type="module" src="/main.js"></script>' })
  const server = web.start(join(ROOT, 'node_modules/vite/bin/vite.js'), '--host', '127.0.0.1', '--port', '0')
  await soon(() => server.said).toMatch(/http:\/\/127\.0\.0\.1:\d+/)
  const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(server.said)
  const get = async (path) => (await fetch(origin + path)).text()
  const charms = async () => get(/"(\/@id\/[^"]*charms[^"]*)"/.exec(await get('/main.js'))[1])
  expect(await charms()).toContain('\\"Cost\\":\\"20\\"')
  expect(members(web)).toContain('hello.ncs')

  web.write({ 'mod/src/hello.nss': 'void main() { Nope(); }' })
  await soon(() => server.said).toContain('hello.nss:1:15')
  web.write({
    'mod/src/hello.nss': MOD['mod/src/hello.nss'],
    'mod/src/charms.2da.patch.yaml': MOD['mod/src/charms.2da.patch.yaml'].replace('20', '35'),
  })
  await soon(charms).toContain('\\"Cost\\":\\"35\\"')

  // A file that no module imports is not ours to serve.
  web.write({ 'private.2da': '2DA V2.0\n\n  Word\n0 hush\n' })
  expect(await get('/@id/__x00__modbuild:private.2da.js')).not.toContain('hush')
})
