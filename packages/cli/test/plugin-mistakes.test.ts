import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

function build(hooks, ...args) {
  return project({
    'modbuild.config.ts': "import p from './p.ts'\nexport default { plugins: [p], targets: { a: { sources: 'src' } } }",
    'p.ts': `type Stripped = 1\n\nexport default { name: 'p', version: '1',\n${hooks} }`,
    'src/a.txt': '',
  }).json(...args)
}

const TASK = "task: { name: 't', run() {} }"

test.each([
  ['rules: {}', '"rules" must be a list'],
  [`rules: [{ claim: /x/, ${TASK} }]`, '"rules.0.claim" must be a function'],
  ['rules: [{ claim() {}, task() {} }]', '"rules.0.task" must be { name, run }'],
  ['tasks: [{ run() {} }]', '"tasks.0.name" must be text'],
  ["packagers: [{ name: 'z', accepts() {} }]", '"packagers.0.pack" must be a function'],
  ['linker() {}', '"linker" must be { check }'],
])('a plugin with %s is a wrong config', (hooks, fault) => {
  expect(build(hooks)).toMatchObject({ status: 2, diagnostics: [{ message: `In the plugin "p", ${fault}` }] })
})

test('a mistyped hook is a warning, and a key of its own is none', () => {
  expect(build('rule: [], table: 1')).toMatchObject({ status: 0, diagnostics: [{ hint: 'Did you mean "rules"?' }] })
})

test('a claim passes with false, and is blamed for anything else that is no name', () => {
  const claiming = (body) => build(`rules: [{ claim: (name) => ${body}, ${TASK} }]`)
  expect(claiming("name.endsWith('.x') && name")).toMatchObject({ status: 0, diagnostics: [] })
  expect(claiming('true').diagnostics).toMatchObject([
    { file: 'src/a.txt', message: 'claim() of the plugin "p" gave a wrong result.' },
  ])
  expect(claiming('name.nope()').diagnostics).toMatchObject([
    { code: 'plugin/crashed', hint: expect.stringContaining('at p.ts:4:') },
  ])
})

const running = (body) => build(`rules: [{ claim: (name) => name, task: { name: 't', async run(c) {\n${body} } } }]`)

test.each([
  ["JSON.parse('{')", 'JSON'],
  ["c.read(c.find('none.txt'))", 'a path must be text, but is undefined'],
  ["c.emit('b.txt', 'hi')", 'emit() takes a name and bytes'],
  ["c.report('hello')", 'report() takes'],
  ["c.report({ severity: 'warn', code: 'a/b', message: 'c' })", 'report() takes'],
  ["c.refer('script', 'a')", 'refer() takes { kind, name }'],
  ["c.refer({ kind: 'k', name: 'a', severity: 'fatal' })", 'refer() takes a severity'],
  ["c.define({ kind: 'row', name: 5 })", 'define() takes { kind, name }'],
])("%s is reported with its line in the plugin's file", (body, words) => {
  expect(running(body)).toMatchObject({
    status: 1,
    diagnostics: [
      { code: 'plugin/crashed', message: expect.stringContaining(words), hint: expect.stringContaining('at p.ts:5:') },
    ],
  })
})

test('a task that never ends fails the build', () => {
  expect(running('await new Promise(() => {})')).toMatchObject({ status: 1, diagnostics: [{ code: 'internal' }] })
})

const scanning = (hooks) => `scanners: [{ accepts: () => true, scan: () => [['script', ['x']]], ${hooks} }]`
const format = (hooks) => `formats: [{ hasName: () => true, ${hooks} }]`
const CONVERT = ['convert', 'src/a.txt', 'b.csv']

test.each([
  [scanning('accepts: async () => false'), [], 'accepts', 'gave a promise'],
  [scanning("async scan() { throw new Error('boom') }"), [], 'scan', 'gave a promise'],
  [scanning('scan() {}'), [], 'scan', 'gave a wrong result'],
  [scanning("scan: () => ['script', 'x']"), [], 'scan', 'gave a wrong result'],
  [scanning("scan: () => [['script', 'name']]"), [], 'scan', 'gave a wrong result'],
  [scanning("scan: () => [['script', [undefined]]]"), [], 'scan', 'gave a wrong result'],
  [scanning("*scan() { throw new Error('boom') }"), [], 'scan', 'failed: boom'],
  [scanning("scan: () => [['port', ['x']]], locate() { throw new Error('boom') }"), [], 'locate', 'failed: boom'],
  ["linker: { async check() { throw new Error('boom') } }", [], 'check', 'failed: boom'],
  [format('converter: async () => {}'), CONVERT, 'converter', 'gave a promise'],
  [format('converter: () => () => ({ a: 1 })'), CONVERT, 'converter', 'gave a wrong result'],
  [format("converter: () => async () => { throw new Error('boom') }"), CONVERT, 'converter', 'failed: boom'],
  [format('describe() {}'), ['inspect', 'src/a.txt'], 'describe', 'gave a wrong result'],
])('%s fails, and the error names the plugin and its hook', (hooks, args, hook, words) => {
  const { status, diagnostics } = build(hooks, ...args)
  expect([status, diagnostics.find(({ severity }) => severity === 'error')]).toMatchObject([
    1,
    { code: 'plugin/crashed', message: expect.stringContaining(`${hook}() of the plugin "p" ${words}`) },
  ])
})

test('a task that returns its bytes is told to emit them', () => {
  expect(running("return Buffer.from('a')").diagnostics).toMatchObject([{ code: 'plugin/no-resource' }])
})

test('an error in text that a task made is reported in the source', () => {
  const body =
    "c.read('src/a.txt'); c.report({ severity: 'error', code: 'a/b', message: 'c', file: 'a.json', line: 3 })"
  expect(running(body).diagnostics).toMatchObject([{ file: 'src/a.txt', hint: expect.stringContaining('3 of a.json') }])
})
