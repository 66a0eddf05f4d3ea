import fc from 'fast-check'
import { expect, test } from 'vitest'
import { extendLock, readLock } from '../src/numbers/lock-format.ts'
import { engine, textOf, toyPlugin } from './rig.ts'

const LOCK = 'modbuild.lock.yaml'

function numbered(files) {
  const number = (context, path) => {
    const names = textOf(context, path)
      .split(' ')
      .map((name) => ({ name, line: 1 }))
    return context.numbers('rows', names, { from: 10, taken: [11] }).join(' ')
  }
  return engine(files, toyPlugin(number))
}

test('a name keeps its number, and a number is never given again', async () => {
  const rig = numbered({ 'src/a.in': 'axe bow', 'src/b.in': 'club' })
  await rig.build()
  expect(rig.output()).toEqual(['a=10 12', 'b=13'])
  rig.write({ 'src/a.in': 'dart axe', 'src/b.in': null, '.cache': null })
  await rig.build()
  expect(rig.output()).toEqual(['a=14 10'])
  expect(rig.read(LOCK).toString()).toContain(
    'version: 1\nnumbers:\n  rows:\n    axe: 10\n    bow: 12\n    club: 13\n    dart: 14\n',
  )
})

test('neither a check nor a frozen build writes the lock file', async () => {
  const rig = numbered({ 'src/a.in': 'axe' })
  expect((await rig.build({ checkOnly: true })).ok).toBe(true)
  const frozen = await rig.build({ frozen: true, keepGoing: true })
  expect(frozen).toMatchObject({ outputs: [], diagnostics: [{ code: 'lock/frozen', file: 'src/a.in', line: 1 }] })
  expect(rig.list('.')).not.toContain(LOCK)
  await rig.build()
  expect((await rig.build({ frozen: true })).ok).toBe(true)
})

test('comments and line ends in the lock file survive', async () => {
  const lock = '\ufeffversion: 1\r\nnumbers:\r\n  rows:\r\n    axe: 20 # since the first release\r\n'
  const rig = numbered({ 'src/a.in': 'axe bow', [LOCK]: lock })
  await rig.build()
  expect(rig.read(LOCK).toString()).toBe(`${lock.slice(1)}    bow: 21\r\n`)
})

test.each([
  ['version: 2\nnumbers: {}', 1, /version 1/],
  ['version: 1\nnumbers:\n  rows:\n    a: 1\n    b: 1', 5, /both have the number 1/],
  ['version: 1\nnumbers:\n  rows:\n    a: 1\n    a: 2', 5, /twice/],
  ['version: 1\nnumbers:\n  rows:\n    a: x', 4, /whole number/],
  ['version: 1\nnumbers:\n<<<<<<< HEAD\n', 3, /merge conflict/],
])('a bad lock file is refused at its line: %j', async (text, line, message) => {
  const { diagnostics } = await numbered({ 'src/a.in': 'a', [LOCK]: text }).build()
  expect(diagnostics).toMatchObject([{ file: LOCK, line, message: expect.stringMatching(message) }])
})

test('a lock file that is nested too deep says so', () => {
  const deep = Buffer.from(`version: 1\nnumbers: ${'['.repeat(5000)}${']'.repeat(5000)}`)
  expect(() => readLock(deep, LOCK)).toThrow('nested too deep')
})

test('any name survives the lock file', () => {
  const name = fc.oneof(
    fc.string({ minLength: 1 }),
    fc.constantFrom('007', 'true', 'null', '~', '__proto__', 'a: b', '<<'),
  )
  fc.assert(
    fc.property(name, fc.uniqueArray(name, { minLength: 2 }), (space, names) => {
      const entries = names.map((one, index) => [one, index])
      const bytes = extendLock(extendLock(undefined, [[space, entries.slice(0, 1)]]), [[space, entries.slice(1)]])
      expect(readLock(bytes, LOCK)).toEqual([[space, entries]])
    }),
    { seed: 1, numRuns: 200 },
  )
})
