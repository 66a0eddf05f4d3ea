import { InputError } from '@modbuild/contract'
import { expect, test } from 'vitest'
import { engine, target, textOf, toyPlugin } from './rig.ts'

test('only what changed is run, and why says what it was', async () => {
  const rig = engine({ 'src/a.in': '1', 'src/b.in': '2', 'src/c.txt': 'copied' })
  expect(await rig.build()).toMatchObject({ ok: true, tasks: { ran: 3, cached: 0 }, written: ['out.list'] })
  expect(await rig.build()).toMatchObject({
    runs: [],
    tasks: { ran: 0, cached: 3 },
    outputs: ['out.list'],
    written: [],
  })
  rig.write({ 'src/a.in': '3', 'src/b.in': '2' })
  expect((await rig.build()).runs).toEqual(['src/a.in'])
  expect(rig.output()).toEqual(['a=3', 'b=2', 'c.txt=copied'])
  expect(rig.why('a')).toEqual(['src/a.in changed'])
  expect(rig.why('out.list')).toEqual(['a changed'])
})

test('a look-up is a dependency, and so is a miss', async () => {
  const plugin = toyPlugin((context) => context.find('LIB.txt') ?? 'none')
  const rig = engine({ 'src/a.in': '', 'lib/other.txt': '' }, plugin, [
    target({ includeDirs: ['lib'], omit: ['*.txt'] }),
  ])
  const step = async (changes) => {
    rig.write(changes)
    await rig.build()
    return [...rig.output(), ...rig.why('a.in')]
  }
  expect((await step({}))[0]).toBe('a=none')
  expect(await step({ 'lib/lib.txt': '' })).toEqual(['a=lib/lib.txt', 'lib/lib.txt appeared'])
  expect(await step({ 'src/Lib.txt': '' })).toEqual([
    'a=src/Lib.txt',
    'src/Lib.txt now stands for lib.txt, in place of lib/lib.txt',
  ])
})

test('a task whose value stays the same stops the rebuild there', async () => {
  const trimmed = { name: 'trim', shared: true, run: (context, path) => textOf(context, path).trim() }
  const rig = engine(
    { 'src/a.in': '', 'data.txt': 'x' },
    toyPlugin((context) => context.get(trimmed, 'data.txt'), { tasks: [trimmed] }),
  )
  await rig.build()
  rig.write({ 'data.txt': '  x' })
  expect(await rig.build()).toMatchObject({ runs: [], tasks: { ran: 1 }, written: [] })
  rig.write({ 'data.txt': 'y' })
  expect((await rig.build()).runs).toEqual(['src/a.in'])
  expect(rig.why('a')).toEqual(['data.txt changed'])
})

test('a task can depend on parts of a value', async () => {
  const table = { name: 'table', run: (context, path) => ({ parts: JSON.parse(textOf(context, path)) }) }
  const pick = async (context, path) => `${await context.getParts(table, 'table.json', [textOf(context, path)])}`
  const files = { 'src/a.in': 'x', 'src/b.in': 'y', 'table.json': '{"x":1,"y":2}' }
  const rig = engine(files, toyPlugin(pick, { tasks: [table] }))
  await rig.build()
  rig.write({ 'table.json': '{"x":1,"y":3}' })
  expect((await rig.build()).runs).toEqual(['src/b.in'])
  expect(rig.output()).toEqual(['a=1', 'b=3'])
})

test("settings that were read, and the plugin's version and options, are part of the key", async () => {
  const rig = engine(
    { 'src/a.in': '' },
    toyPlugin((context) => `${context.setting('mode')}`),
  )
  await rig.build()
  rig.settings = { other: 1 }
  expect((await rig.build()).runs).toEqual([])
  rig.targets = [target({ settings: { mode: 'fast' } })]
  await rig.build()
  expect(rig.why('a')).toEqual(['the setting "mode" changed from nothing to "fast"'])
  for (const change of [{ version: '2' }, { options: { x: 1 } }]) {
    rig.plugin = { ...rig.plugin, ...change }
    expect((await rig.build()).runs).toEqual(['src/a.in'])
  }
})

test('diagnostics get a code frame, and come back from the cache', async () => {
  const warn = (context, path) => {
    context.report({ severity: 'warning', code: 'toy/odd', message: 'Odd.', line: 2, column: 3 })
    return textOf(context, path)
  }
  const rig = engine({ 'src/a.in': 'one\r\n\ttwo\r\n' }, toyPlugin(warn))
  const { diagnostics } = await rig.build()
  expect(diagnostics).toMatchObject([{ file: 'src/a.in', frame: { text: '\ttwo', caret: 2 } }])
  rig.write({ 'src/b.txt': '' })
  expect(await rig.build()).toMatchObject({ ok: true, runs: [], diagnostics })
  expect(await rig.build({ strict: true })).toMatchObject({ ok: false, outputs: [] })
})

test('an error stops its target and those that use it, and leaves the last good output', async () => {
  const parse = (context, path) => {
    if (textOf(context, path) === 'bad') throw new InputError('toy/bad', 'Bad.', { line: 1 })
    return textOf(context, path)
  }
  const rig = engine({ 'src/a.in': '1', 'src/b.in': '2', 'top/c.in': '3', 'apart/d.in': '4' }, toyPlugin(parse), [
    target(),
    target({ name: 'top', out: 'top.list', sources: ['top'], uses: ['main'] }),
    target({ name: 'apart', out: 'apart.list', sources: ['apart'] }),
  ])
  await rig.build()
  rig.write({ 'src/a.in': 'bad', 'src/b.in': '5' })
  expect(await rig.build()).toMatchObject({ ok: false, codes: ['toy/bad'], outputs: ['apart.list'] })
  expect(rig.output()).toEqual(['a=1', 'b=2'])
  expect(await rig.build({ keepGoing: true })).toMatchObject({ ok: false, runs: [], codes: ['toy/bad'] })
  expect(rig.output()).toEqual(['b=5'])
})

test("a plugin's own fault is reported against the file, and is not remembered", async () => {
  const rig = engine(
    { 'src/a.in': '' },
    toyPlugin(() => undefined.length),
  )
  for (let i = 0; i < 2; i++) {
    expect(await rig.build()).toMatchObject({
      runs: ['src/a.in'],
      diagnostics: [{ code: 'plugin/crashed', file: 'src/a.in' }],
    })
  }
})

test('a file that was missing is read once it is there', async () => {
  const rig = engine(
    { 'src/a.in': '' },
    toyPlugin((context) => textOf(context, 'data.txt')),
  )
  expect((await rig.build()).codes).toEqual(['io/cannot-read'])
  rig.write({ 'data.txt': 'here' })
  await rig.build()
  expect(rig.output()).toEqual(['a=here'])
})

test('tasks that wait for each other are an error, not a hang', async () => {
  const ping = { name: 'ping', run: (context, side) => context.get(ping, side === 'a' ? 'b' : 'a') }
  const rig = engine(
    { 'src/a.in': '' },
    toyPlugin((context) => context.get(ping, 'a'), { tasks: [ping] }),
  )
  const { diagnostics } = await rig.build()
  expect(diagnostics[0].message).toBe('Tasks wait for each other: toy/ping(a) → toy/ping(b) → toy/ping(a).')
})

test('a file that changes under a build makes it start over', async () => {
  let isFirst = true
  const meddle = (context, path) => {
    context.emitFile('copy.txt', path)
    if (isFirst) rig.write({ [path]: 'new' })
    isFirst = false
  }
  const rig = engine({ 'src/a.in': 'old' }, toyPlugin(meddle))
  expect((await rig.build()).ok).toBe(true)
  expect(rig.output()).toEqual(['copy.txt=new'])
})

test('a gathering rule sees all its sources, and what lies beneath them', async () => {
  const merge = async (context, name) => {
    const base = await context.resource(name, { beneath: true })
    return [base?.bytes ?? '', ...context.sources(name).map((path) => textOf(context, path))].join('+')
  }
  const files = { 'base/t.in': 'base', 'src/x/t.in': 'x', 'src/y/t.in': 'y' }
  const rig = engine(files, toyPlugin(merge, { rule: { gathers: true } }), [
    target({ uses: ['base'] }),
    target({ name: 'base', out: undefined, sources: ['base'] }),
  ])
  await rig.build({ targets: ['main'] })
  expect(rig.output()).toEqual(['t=+base+x+y'])
  rig.write({ 'base/t.in': 'BASE', 'src/x': null })
  await rig.build({ targets: ['main'] })
  expect(rig.output()).toEqual(['t=+BASE+y'])
})

test('what a target task emits can be found and read like a source', async () => {
  const index = { name: 'index', run: (context) => context.emit('index.txt', Buffer.from(`${context.list('txt')}`)) }
  const plugin = toyPlugin((context) => textOf(context, context.find('index.txt')), { targetTasks: [index] })
  const rig = engine({ 'src/a.in': '', 'src/x.txt': '' }, plugin, [target({ omit: ['?.txt'] })])
  await rig.build()
  rig.write({ 'src/y.txt': '' })
  await rig.build()
  expect(rig.output()).toEqual(['a=x.txt,y.txt', 'index.txt=x.txt,y.txt'])
})

test('references are joined with definitions, in used targets too', async () => {
  const facts = (context, path) => {
    const [verb, name] = textOf(context, path).split(' ')
    context[verb]({ kind: 'spell', name, line: 1 })
  }
  const rig = engine({ 'src/a.in': 'refer fireball', 'lib/b.in': 'define fireball' }, toyPlugin(facts), [
    target({ uses: ['lib'] }),
    target({ name: 'lib', out: undefined, sources: ['lib'] }),
  ])
  expect((await rig.build()).diagnostics).toEqual([])
  rig.write({ 'lib/b.in': 'define firebal' })
  expect(await rig.build()).toMatchObject({
    runs: ['lib/b.in'],
    diagnostics: [{ code: 'link/undefined', file: 'src/a.in', line: 1, hint: 'Did you mean "firebal"?' }],
  })
})
