import { expect, test } from 'vitest'
import { decodeNcs } from '../src/ncs/decode.ts'
import { compile, library, problems } from './rig.ts'

const N = 20_000

test.each([
  ['ternaries in the last place', `a = ${'a ? 1 : '.repeat(N)}2;`],
  ['ternaries in the middle', `a = ${'a ? '.repeat(N)}1${' : 2'.repeat(N)};`],
  ['ternaries in brackets', `a = ${'(a ? 1 : '.repeat(N)}2${')'.repeat(N)};`],
  ['else if', `${'if (a) a = 1; else '.repeat(N)}a = 2;`],
  ['a long condition', `a = a${' && a'.repeat(N)};`],
])('%s chain without limit', (_name, statement) => {
  const { ncs } = compile(`int a; ${statement}`)
  expect(decodeNcs(ncs).filter(({ op }) => op === 0x1f)).toHaveLength(N)
})

test.each([
  ['brackets', (n) => `d2(${'('.repeat(n)}1${')'.repeat(n)});`],
  ['calls', (n) => `${'d2('.repeat(n)}1${')'.repeat(n)};`],
  ['blocks', (n) => '{'.repeat(n) + '}'.repeat(n)],
  ['loops', (n) => `${'while (1) '.repeat(n)}d2();`],
  ['negations', (n) => `d2(${'!'.repeat(n)}1);`],
  [
    'right operands',
    (n) => `int a; ${'a || a && a | a ^ a & a == a < a << a + a * ('.repeat(n / 10)}1${')'.repeat(n / 10)};`,
  ],
])('%s nest deeply, and absurdly is an error', (_name, nest) => {
  expect(compile(nest(300)).ncs).toBeDefined()
  expect(problems(compile(nest(N)))).toContain('1 too-deep')
})

test('trees that the parser builds in a loop are bounded too', () => {
  expect(problems(compile(`vector v; v${'.x'.repeat(N)};`))).toEqual(['1 too-deep'])
  expect(problems(compile(`int a; ${'(a ? 1 : '.repeat(N)}2${') + 1'.repeat(N)};`))).toContain('1 too-deep')
})

test('includes nest to a limit', () => {
  const files = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`f${i}`, `#include "f${i + 1}"`]))
  expect(problems(library(files)('f0'))).toEqual(['f199.nss:1 too-deep'])
})

test('structs that double at each step are refused', () => {
  const structs = Array.from({ length: 40 }, (_, i) => `struct s${i + 1} { struct s${i} a, b; };`)
  const found = problems(compile(`struct s0 { int a; };${structs.join('')} void main() { struct s40 x; }`))
  expect(found[0]).toBe('1 struct-too-large')
})

test('a string fits in the bytecode or is refused', () => {
  expect(compile(`PrintString("${'a'.repeat(65535)}");`).ncs.length).toBe(65535 + 32)
  expect(problems(compile(`PrintString("${'a'.repeat(65536)}");`))).toEqual(['1 string-too-long'])
})

test('a file of errors stops at a limit, and says so', () => {
  const found = problems(compile('+;\n'.repeat(N)))
  expect(found.length).toBeLessThan(600)
  expect(found.at(-1)).toMatch(/too-many-errors/)
})
