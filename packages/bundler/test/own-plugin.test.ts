// A user's plugin can do all that a built-in one does.
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { site } from './rig.ts'

const CONFIG = `
import { convertGff, gffData, readGff } from 'modbuild/gff'

function compile(bytes) {
  const fields = bytes.toString().trim().split('\\n').map((line) => line.split(' = '))
  const json = { __data_type: 'UTP ', ...Object.fromEntries(fields.map(([label, value]) => [label, { type: 'resref', value }])) }
  return convertGff(Buffer.from(JSON.stringify(json)), 'a.utp.json', 'a.utp')
}
const print = (bytes) => Buffer.from(Object.entries(gffData(readGff(bytes, 'a.utp'))).map((field) => field.join(' = ') + '\\n').join(''))
const build = {
  name: 'build',
  run: (context, path) => context.emit(path.replace(/^.*\\/|prop$/g, '') + 'utp', compile(context.read(path).bytes)),
}
const propFormat = {
  hasName: (name) => name.endsWith('.prop'),
  converter: (from, to) => ({ 'prop utp': compile, 'utp prop': print })[from.split('.').pop() + ' ' + to.split('.').pop()],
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

test.each([
  ['with a converter is written back', CONFIG.replace('formats: [', '$&propFormat, '), 'OnOpen = stock\n', []],
  ['without one is kept', CONFIG, 'OnOpen = on_open\n', ['unpack/derived']],
  [
    'that is called plain is kept',
    CONFIG.replace('task: build', '$&, isPlain: true'),
    'OnOpen = on_open\n',
    ['unpack/derived'],
  ],
])('after a toolset edit, a source %s', (_, config, source, codes) => {
  const [mod, edited] = ['on_open', 'stock'].map((script) =>
    project({ ...FILES, 'modbuild.config.js': config, 'src/chest.prop': `OnOpen = ${script}\n` }),
  )
  for (const each of [mod, edited]) each.json()
  const { diagnostics } = mod.json('unpack', edited.path('dist/a.mod'))
  expect(diagnostics.map(({ code }) => code).filter((code) => code.startsWith('unpack/'))).toEqual(codes)
  expect(String(mod.read('src/chest.prop'))).toBe(source)
})

test('a name that stands twice in a source gets no fix, since its place is a guess', () => {
  const { diagnostics } = project({ ...FILES, 'src/chest.prop': 'TemplateResRef = ON_OPNE\nOnUsed = on_opne\n' }).json()
  const found = diagnostics.find(({ code, file }) => code === 'link/undefined' && file === 'src/chest.prop')
  expect([found.hint, found.fixes]).toEqual([expect.stringContaining('on_open'), undefined])
})
