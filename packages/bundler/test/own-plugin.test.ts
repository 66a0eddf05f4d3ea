// A user's plugin can do all that a built-in one does.
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { site } from './rig.ts'

const CONFIG = `
import { convertGff } from 'modbuild/gff'

const build = {
  name: 'build',
  run(context, path) {
    const fields = context.read(path).bytes.toString().trim().split('\\n').map((line) => line.split(' = '))
    const json = { __data_type: 'UTP ', ...Object.fromEntries(fields.map(([label, value]) => [label, { type: 'resref', value }])) }
    context.emit(path.replace(/^.*\\/|prop$/g, '') + 'utp', convertGff(Buffer.from(JSON.stringify(json)), 'a.utp.json', 'a.utp'))
  },
}
const words = (bytes) => Buffer.from(bytes).toString().split(/\\s+/).filter(Boolean)
const plugin = {
  name: 'props',
  version: '1',
  codes: { 'props/odd, props/even': 'A prop is odd.' },
  rules: [{ claim: (name) => (name.endsWith('.prop') ? name.replace(/prop$/, 'utp') : undefined), task: build }],
  scanners: [{ accepts: (name) => name.endsWith('.ini'), scan: (bytes) => [['script', words(bytes)]] }],
  formats: [{
    hasName: (name) => name.endsWith('.ini'),
    describe: ({ bytes }) => ({ format: 'list', scripts: words(bytes) }),
    converter: (from, to) => (from.endsWith('.ini') && to.endsWith('.txt') ? (bytes) => Buffer.from(words(bytes).join()) : undefined),
    data: { endings: ['.ini'], read: (bytes) => words(bytes) },
  }],
}
export default { gameData: 'game', plugins: [plugin], checks: { rules: { 'props/evn': 'off' } }, targets: { module: { out: 'a.mod', sources: 'src' } } }`

const FILES = {
  'modbuild.config.js': CONFIG,
  'game/stock.nss': 'void main() {}',
  'src/on_open.nss': 'void main() {}',
  'src/chest.prop': 'OnOpen = on_open\nOnUsed = on_opne\n',
  'src/startup.ini': 'on_open\nno_such_script\n',
}

test('what it builds, and what its scanner finds, is checked and listed', () => {
  const mod = project(FILES)
  expect(mod.json().diagnostics.filter(({ severity }) => severity === 'warning')).toMatchObject([
    { code: 'config/unknown-code', hint: 'Did you mean "props/even"?' },
    { code: 'link/undefined', file: 'src/chest.prop', line: 2, fixes: [{ edits: [{ text: 'on_open' }] }] },
    { code: 'link/undefined', file: 'src/startup.ini', line: 2 },
  ])
  expect(mod.json('refs', 'on_open').uses).toMatchObject([
    { file: 'src/chest.prop', line: 1, column: 10 },
    { file: 'src/startup.ini', line: 1 },
  ])
})

test('its sources and its formats are converted and inspected', () => {
  const mod = project(FILES)
  mod.json()
  expect(mod.json('convert', 'src/chest.prop', 'chest.utp').status).toBe(0)
  expect(mod.read('chest.utp')).toEqual(mod.archive('dist/a.mod').get('chest.utp'))
  mod.write({ 'loose.prop': 'OnUsed = x' })
  mod.json('convert', 'loose.prop', 'loose.utp.json')
  expect(JSON.parse(mod.read('loose.utp.json')).OnUsed.value).toBe('x')
  expect(mod.json('inspect', 'src/chest.prop')).toEqual(mod.json('inspect', 'chest.utp'))
  mod.json('convert', 'src/startup.ini', 'a.txt')
  expect(String(mod.read('a.txt'))).toBe('on_open,no_such_script')
  expect(mod.json('inspect', 'src/startup.ini')).toMatchObject({ format: 'list' })

  mod.write({ 'modbuild.config.js': 'export default {' })
  expect(mod.json('inspect', 'chest.utp')).toMatchObject({ status: 0, diagnostics: [{ code: 'config/not-used' }] })
})

test.each(['vite', 'rollup', 'esbuild'])('its files are imported through %s', (name) => {
  const main =
    "import chest from './src/chest.prop'\nimport list from './src/startup.ini'\nconsole.log(chest.OnOpen, list[1])"
  const web = site(name, { ...FILES, 'package.json': '{ "type": "module" }', 'main.js': main }, '')
  expect(web.bundle().status).toBe(0)
  expect(web.printed()).toBe('on_open no_such_script\n')
})
