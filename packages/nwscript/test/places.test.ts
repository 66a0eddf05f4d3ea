import { completed, SourceText } from '@modbuild/contract'
import { project } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createCompiler } from '../src/library.ts'
import { API } from './lint/api.ts'
import { compile, listing, unit } from './rig.ts'

const CONFIG = 'game: nwn-ee\ntargets:\n  main: { out: main.hak, sources: [src/*] }\n'

function diagnostics(source, options = {}) {
  return createCompiler(options).compile(Buffer.from(source), 't.nss').diagnostics
}

/** Applies the first fix of a diagnostic, as a report gives it. */
function mended(source, diagnostic) {
  const text = new SourceText(source)
  const { fixes } = completed({ ...diagnostic, frame: text.frame(diagnostic.line, diagnostic.column) })
  const [{ line, column, endLine, endColumn, text: put }] = fixes[0].edits
  return source.slice(0, text.offsetOf(line, column)) + put + source.slice(text.offsetOf(endLine, endColumn))
}

// «fault¦mended» gives the source before and after the fix.
test.each([
  'void main() {\n  /* é */ PrintString("a")«¦;» // Say it.\n}',
  'int n = 1«¦;»\r\nvoid main() {}',
  'void main() { int nCount; «nCuont¦nCount» = 1; }',
  'void main() { «PrintStrng¦PrintString»("a"); }',
  'void «Main¦main»() {}',
  'struct point { int x; }; void main() { «¦struct »point p; }',
  '#include "inc«.nss¦»"\nvoid main() {}',
])('%j gets a fix', (pair) => {
  const [fault, right] = ['$1', '$2'].map((side) => pair.replace(/«(.*?)¦(.*?)»/, side))
  const include = (name) => (name === 'inc.nss' ? 'int G;' : undefined)
  expect(mended(fault, diagnostics(fault, { include })[0])).toBe(right)
  expect(diagnostics(right, { include })).toEqual([])
})

test('a macro moves the columns of its line, so no text is inserted there', () => {
  const [missing] = diagnostics('#define N 123456\nvoid main() {\n  int n = N\n}', { dialect: 'nwnsc' })
  expect([missing.code, missing.fixes]).toEqual(['nss/syntax', undefined])
})

// The diagnostic is at ^, and its related place at @.
test.each([
  ['duplicate-function', 'void @F() {} void ^F() {} void main() {}'],
  ['signature-mismatch', 'void @F(int a); void ^F(float a) {} void main() {}'],
  ['signature-differs', 'int @F(); void ^F() {} void main() {}'],
  ['duplicate-struct', 'int s; struct @s { int a; }; struct ^s { int a; }; void main() {}'],
  ['duplicate-variable', 'struct s { int @a; float ^a; }; void main() {}'],
  ['duplicate-variable', 'struct g { int a; }; int @g; int ^g; void main() {}'],
  ['duplicate-variable', 'void main() { int a; { int b; } int @c; float ^c; }'],
  ['name-taken', 'const int A = 1, @B = 2; void main() { int ^B; }'],
  ['bad-case', 'void main() { switch (1) { case 0: @case 1: case 2: ^case 1: break; } }'],
  ['lost-entry', 'void @main() {} int ^StartingConditional() { return 1; }'],
])('%s has a related place: %s', (code, marked) => {
  const columnOf = (mark, other) => marked.replace(other, '').indexOf(mark) + 1
  expect(diagnostics(marked.replace(/[@^]/g, ''))).toMatchObject([
    { code: `nss/${code}`, column: columnOf('^', '@'), related: [{ file: 't.nss', column: columnOf('@', '^') }] },
  ])
})

test('a name that the game has taken has no related place', () => {
  expect(diagnostics('const int TRUE = 2; void main() {}').map(({ code, related }) => [code, related])).toEqual([
    ['nss/name-taken', undefined],
  ])
})

test('a related place can be in an include', () => {
  const [{ related }] = diagnostics('#include "inc"\nvoid F() {}\nvoid main() {}', { include: () => '\nint F();' })
  expect(related).toMatchObject([{ file: 'inc.nss', line: 2, column: 5 }])
})

test('a comment in an include rebuilds only the script that has a related place there', () => {
  const rig = project({
    'modbuild.yaml': CONFIG,
    'src/inc.nss': 'int F();\n',
    'src/one.nss': '#include "inc"\nvoid F() {}\nvoid main() {}\n',
    'src/two.nss': '#include "inc"\nvoid main() {}\n',
  })
  expect(rig.json().diagnostics).toContainEqual(expect.objectContaining({ code: 'nss/signature-differs' }))
  rig.write({ 'src/inc.nss': '// Moved down.\nint F();\n' })
  // These are the include's own task, its outline, and the script that has the warning.
  expect(rig.json().tasks.ran).toBe(3)
})

test('a span over several lines has its end', () => {
  expect(diagnostics('void main() {\n  int n = "a" +\n    "bc";\n}')).toMatchObject([
    { code: 'nss/type-mismatch', line: 2, column: 11, length: 5, endLine: 3, endColumn: 9 },
  ])
})

test('a lone CR ends a line for diagnostics, lints and references, as it does for their frames', () => {
  const rig = project({
    'modbuild.yaml': CONFIG,
    'game/nwscript.nss': API,
    'game/wolf.utc': '',
    'src/a.nss':
      'void main() {\n int n = 1 / 0;\r EffectAbilityIncrease(ABILITY_WISDOM, 0);\r EffectSummonCreature("wlof");\n}\n',
  })
  const found = rig.json('--game-data', 'game').diagnostics.filter(({ file }) => file)
  expect(found.map(({ line, column }) => `${line}:${column}`)).toEqual(['2:10', '3:40', '4:23'])
  expect(rig.run('--game-data', 'game')).toSatisfy(({ stdout, stderr }) => /3 . +EffectAbility/.test(stdout + stderr))
})

test('a failed test names the line that an editor shows', () => {
  const rig = project({
    'modbuild.yaml': CONFIG,
    'src/a.test.nss': '#include "modbuild_test"\nvoid main() {\r  int n;\n  FailTest("no");\n}\n',
  })
  expect(rig.json('test').diagnostics).toContainEqual(expect.objectContaining({ code: 'test/failed', line: 4 }))
})

test('__LINE__ and the .ndb count only line feeds, as the official compiler does', () => {
  const result = compile('void main() {\r\r\nPrintInteger(__LINE__);\n}', { debug: true })
  expect(listing(result)).toContain('CONSTI 2;')
  expect(result.ndb.toString().match(/^l00 \d+/gm)).toEqual(['l00 0000002', 'l00 0000003'])
})

test('a byte offset in UTF-8 gives the place that the decoded text has', () => {
  const text = fc.array(fc.constantFrom('a', 'é', '€', '😀', '\n', '\r', '\r\n')).map((parts) => parts.join(''))
  fc.assert(
    fc.property(fc.constantFrom('', '\ufeff'), text, text, (mark, before, after) => {
      const start = Buffer.byteLength(mark + before)
      const place = unit('t', Buffer.from(`${mark}${before}é${after}\n`)).position({ start, end: start + 2 })
      expect(place).toEqual(new SourceText(`${before}é${after}\n`).place(before.length, 1))
    }),
    { seed: 1 },
  )
})
