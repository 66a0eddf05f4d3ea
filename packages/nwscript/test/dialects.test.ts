import { expect, test } from 'vitest'
import { dialectOf } from '../src/dialects/dialect.ts'
import { expandIn } from '../src/dialects/preprocess.ts'
import { compile, listing, newCompiler, problems, unit } from './rig.ts'

const compiler = newCompiler({ dialect: dialectOf('nwn-ee', 'nwnsc') })

function extended(source, includes = {}) {
  const resolve = (name) => includes[name] && unit(name, includes[name])
  return compiler.compile(expandIn({ extensions: true }, unit('t', source), 't', resolve))
}

test.each([
  ['#define N 2 + 3 // five\nvoid main() { d6(N * 2); PrintString("N"); }', 'd6(8); PrintString("N");'],
  ['#define A B\r\n#define B \\\r\n 4\r\nvoid main() { d6(A); }', 'd6(4);'],
  ['#define ON\nvoid main() {\n#ifdef ON\nd6(1);\n#else\nnonsense\n#endif\n}', 'd6(1);'],
  [
    '#define V 2\nvoid main() {\n#if V == 1\n#if 1\nd2();\n#endif\n#elif defined(V) && !defined W\nd4();\n#else\nd6();\n#endif\n}',
    'd4();',
  ],
  ['#pragma pure_function(F)\n#define X 1\n#undef X\nvoid main() { int X = __COUNTER__ + __COUNTER__; }', 'int X = 1;'],
  ['#if 0\n#include "gone"\n#endif\n/*\n#error no\n*/ void main() { d6(__LINE__); }', 'd6(6);'],
  ['void main() { int a, b; a = b = 2; }', 'int a, b; a = (b = 2);'],
  ['void main() { if (d2()); }', 'if (d2()) {}'],
  ['void main() { const int a = 1; d6(!-a); }', 'int a = 1; d6(!(-a));'],
])('%j is accepted as an extension, and named as one otherwise', (source, plain) => {
  expect(listing(extended(source))).toBe(listing(compile(plain)))
  expect(
    compile(source)
      .findings.map(({ problem }) => problem.hint)
      .join(),
  ).toMatch(/extension of nwnsc/)
})

test('a macro reaches into an include, and out of one', () => {
  const includes = { lib: '#ifndef SIDES\n#define SIDES 6\n#endif\nint Roll() { return Random(SIDES); }' }
  const main = '#include "lib"\nvoid main() { Roll(); d2(SIDES); }'
  expect(listing(extended(main, includes)).match(/CONSTI \d+/g)).toEqual(['CONSTI 6', 'CONSTI 6'])
  expect(listing(extended(`#define SIDES 8\n${main}`, includes)).match(/CONSTI \d+/g)).toEqual(['CONSTI 8', 'CONSTI 8'])
})

test.each([
  ['\n#if 1', /no #endif/],
  ['\n#endif', /no #if/],
  ['\n#error Too old', /Too old/],
  ['\n#define F(x) x', /cannot take arguments/],
  ['\n#if "a"\n#endif', /constant int/],
])('%j is refused on its line', (source, message) => {
  const result = extended(`void main() {}${source}`)
  expect([problems(result), result.findings[0].problem.message]).toEqual([
    ['2 directive'],
    expect.stringMatching(message),
  ])
})

test('macros that double at each step are refused', () => {
  const chain = Array.from({ length: 40 }, (_, n) => `#define M${n} M${n + 1}+M${n + 1}\n`).join('')
  expect(extended(`${chain}void main() { d6(M0); }`).findings[0].problem.message).toMatch(/without end/)
})

test('only NWN2 has parameters at an entry point, and only NWN:EE has constants of engine structures', () => {
  const [nwn, nwn2] = ['nwn', 'nwn2'].map((game) => ({ dialect: dialectOf(game) }))
  expect(problems(compile('void main(int n) {}', nwn2))).toEqual([])
  expect(problems(compile('void main(vector v) {}', nwn2))).toEqual(['1 bad-entry'])
  expect(compile('void main(int n) {}', nwn).findings[0].problem.message).toMatch(/nwn2/)
  expect(problems(compile('location l = LOCATION_INVALID;', nwn))).toEqual(['1 unknown-variable'])
})

test.each([
  ['kotor', undefined, '1 repeated-case?'],
  ['nwn2', undefined, '1 repeated-case?'],
  ['nwn-ee', 'nwnsc', '1 repeated-case?'],
  ['nwn-ee', undefined, '1 bad-case'],
])('a repeated case label for %s in the dialect %s', (game, name, expected) => {
  const options = { dialect: dialectOf(game, name) }
  expect(problems(compile('switch (d2()) { case 1: case 2: case 1: break; }', options))).toEqual([expected])
  expect(problems(compile('switch (d2()) { default: default: break; }', options))).toEqual(['1 bad-case'])
})

test.each([
  [String.raw`"\"`, '', true],
  [String.raw`"/\/\"`, '//', true],
  [String.raw`"a\\b \x41"`, 'ab x41', true],
  [String.raw`"a\nb"`, 'a\nb', false],
])('the older games read %s', (literal, text, isWarned) => {
  const result = compile(`PrintString(${literal});`, { reading: { oldStrings: dialectOf('nwn2').oldStrings } })
  expect(listing(result)).toBe(`CONSTS ${JSON.stringify(text)}; ACTION 1 1; RETN`)
  expect(problems(result)).toEqual(isWarned ? ['1 dropped-backslash?'] : [])
})

test('a macro is found after an old string that ends in a backslash', () => {
  const root = unit('t', '#define N 7\nvoid main() { PrintString("\\"); PrintInteger(N); }', { oldStrings: true })
  expect(listing(compiler.compile(expandIn({ extensions: true }, root, 't', () => undefined)))).toContain('CONSTI 7')
})
