import { describe, expect, test } from 'vitest'
import { compile, library, problems } from './rig.ts'

describe('what the official compiler refuses', () => {
  test.each([
    ['int a; a = - -1;', 'syntax'],
    ['int a, b; a = b = 1;', 'syntax'],
    ['for (int i = 0; ; ) {}', 'syntax'],
    ['if (1);', 'empty-body'],
    ['sqrt(1e5);', 'bad-number'],
    ['PrintString("open);\n', 'open-string'],
    ['vector v = [-1.0];', 'bad-vector'],
    ['vector v = [1, 2, 3];', 'bad-vector', 3],
    ['const int A = 1;', 'local-const'],
    ['float f = 1;', 'type-mismatch'],
    ['float f; f++;', 'type-mismatch'],
    ['if ("a") {}', 'type-mismatch'],
    ['d2(1 ? 2 : 3.0);', 'type-mismatch'],
    ['DelayCommand(1.0, d2());', 'type-mismatch'],
    ['d2(1 < 2.0);', 'bad-operands'],
    ['vector v = -[];', 'bad-operands'],
    ['d2(1, 2);', 'argument-count'],
    ['GetTag();', 'argument-count'],
    ['TRUE = 2;', 'not-assignable'],
    ['Vector().x = 1.0;', 'not-assignable'],
    ['vector v; v.w;', 'unknown-field'],
    ['struct s x;', 'unknown-struct'],
    ['int a; int a;', 'duplicate-variable'],
    ['int d2;', 'name-taken'],
    ['int json;', 'name-taken'],
    ['d2;', 'function-as-value'],
    ['if (d2()) int a;', 'bare-declaration'],
    ['break;', 'misplaced-jump'],
    ['switch (1) { case 1: continue; }', 'misplaced-jump'],
    ['switch (1) { case 1: case 0 + 1: }', 'bad-case'],
    ['switch (1) { case 1: int a; case 2: }', 'bad-case'],
    ['switch (1) { case d2(): }', 'bad-case'],
    ['switch (1) { if (0) { case 2: } }', 'bad-case'],
    ['if (0) TRUE = 2;', 'not-assignable'],
    ['if (0) later();', 'unknown-function'],
    ['int f() { while (1) return 1; } void main() {}', 'missing-return'],
    ['void unused() { int a = ""; } void main() {}', 'type-mismatch'],
    ['void f(); void main() { f(); }', 'missing-body'],
    ['void f() {} void f() {} void main() {}', 'duplicate-function'],
    ['int d2(int n) { return 1; } void main() {}', 'duplicate-function'],
    ['void f(int a); void f(float a) {} void main() {}', 'signature-mismatch'],
    ['void f(int a = 1, int b) {} void main() {}', 'bad-default'],
    ['void f(int a = 1 + 2) {} void main() {}', 'bad-default'],
    ['void f(action a) {} void main() {}', 'bad-type'],
    ['const int A = 1, B = A; void main() {}', 'bad-const'],
    ['const float A = 1; void main() {}', 'bad-const'],
    ['int A = B; int B; void main() {}', 'unknown-variable'],
    ['struct s { struct s inner; }; void main() {}', 'unknown-struct'],
    ['struct s { int a; }; struct s { int a; }; void main() {}', 'duplicate-struct'],
    ['#define X 1\nvoid main() {}', 'syntax'],
    ['int main() { return 1; }', 'bad-entry'],
  ])('%s', (source, code, count = 1) => {
    const result = compile(source)
    expect(problems(result)).toEqual(Array(count).fill(`1 ${code}`))
    expect(result.ncs).toBeUndefined()
  })
})

describe('what it accepts, and we warn of', () => {
  test.each([
    ['if (0) { int a = ""; }', 'type-mismatch'],
    ['d2(1 / 0);', 'division-by-zero'],
    ['(PrintInteger(1));', 'void-call'],
    ['d2(); ` d2();', 'stray-character'],
    ['void main() {} scrap', 'stray-character'],
    ['void main() {} /* open', 'open-comment'],
    ['void main() {}\0void lost() {}', 'nul-byte'],
    ['int f(); void f() {} void main() {}', 'signature-differs'],
    ['const float TINY = 0.0000001; void main() {}', 'const-precision'],
  ])('%j', (source, code) => {
    const result = compile(source)
    expect(problems(result)).toEqual([`1 ${code}?`])
    expect(result.ncs).toBeDefined()
  })
})

test('dead code is an error at the levels that do not remove it', () => {
  expect(problems(compile('if (0) { int a = ""; }', { optimize: 1 }))).toEqual(['1 type-mismatch'])
  expect(problems(compile('void f(); void g() { f(); } void main() {}', { optimize: 0 }))).toEqual(['1 missing-body'])
})

test('every error in a file is reported, each once', () => {
  const source = [
    'void broken(int a, ) int b;',
    'void first()',
    '{',
    '  int count = 1 +;',
    '  count = count + 1',
    '  if (count ==) d2(); else d4();',
    '  PrintString("never closed);',
    '}',
    'void second() { missing(); }',
    'void main() { first(); broken(1, 2, 3); nowhere = 1; }',
  ].join('\n')
  expect(problems(compile(source))).toEqual([
    '1 syntax',
    '4 syntax',
    '5 syntax',
    '6 syntax',
    '7 open-string',
    '9 unknown-function',
    '10 unknown-variable',
  ])
})

describe('a syntax error stands alone', () => {
  test.each([
    ['void main(\n{\n}', 2],
    ['void main()\n  int n;\n  n = 1;\n  d2(n);\n}', 1],
    ['int StartingConditional() {\n  if (d2()) { d4(); } }\n  return 1;\n}', 3],
    ['void main() {\n  if (d2()) {\n    d4();\n  else {}\n}', 4],
    ['void f() {\nint g(int n) { return n; }\nvoid main() { g(1); }', 1],
    ['void main() {\n  int n;\n  n d2();\n}', 3],
    ['void main() { GetTag OBJECT_SELF); }', 1],
    ['int a b;\nvoid main() { b = 1; }', 1],
    ['#include lib"\nvoid main() { FromLib(); }', 1],
    ['struct s { { int a; };\nvoid main() { struct s x; x.a = 1; }', 1],
  ])('%j', (source, line) => {
    expect(problems(compile(source))).toEqual([expect.stringMatching(`^${line} (syntax|open-string)$`)])
  })

  test('in an include, it draws no error in the script', () => {
    const includes = { lib: 'int Twice int n) { return n * 2; }' }
    expect(problems(compile('#include "lib"\nvoid main() { Twice(1); }', { includes }))).toEqual(['lib.nss:1 syntax'])
  })
})

test.each([
  ['#include "lib"\nint StartingConditional() { return 1; }', ['2 lost-entry?'], 'main'],
  ['int StartingConditional() { return 1; }\nvoid main() {}', ['1 lost-entry?'], 'main'],
  ['#include "lib"\n// The main of the include is meant.', [], 'main'],
  ['#include "condition"\nvoid main() {}', [], 'main'],
  ['void Main() {}', ['1 lost-entry?'], undefined],
])('the entry point of %j', (t, expected, entry) => {
  const result = library({ t, lib: 'void main() {}', condition: 'int StartingConditional() { return 1; }' })('t')
  expect([problems(result), result.entry]).toEqual([expected, entry])
})

// Each verdict is the official compiler's. A letter stands for an #include of it, and the script includes "a".
test.each([
  [{ a: 'void A(); b', b: 'a' }, true],
  [{ a: 'const int N = 1; b', b: 'A' }, true],
  [{ a: 'int n; a' }, true],
  [{ a: 'b', b: 'void B(); c', c: 'b' }, true],
  [{ a: 'b void F();', b: 'int n; A' }, true],
  [{ a: 'b void F() {}', b: 'int n; A' }, false],
  [{ a: 'b', b: 'void B(); a' }, false],
  [{ a: 'c b', b: 'a', c: 'void C();' }, false],
  [{ a: 'void A(); t' }, false],
])('includes that name each other: %j', (files, isAccepted) => {
  const sources = Object.entries(files).map(([name, text]) => [
    name,
    text.replace(/\b[abctA]\b(?!\()/g, '#include "$&"\n'),
  ])
  const { findings, ncs } = compile('#include "a"\nvoid main() {}', { includes: Object.fromEntries(sources) })
  expect(findings.map(({ problem }) => problem.code)).toEqual(isAccepted ? [] : ['include-cycle'])
  expect(ncs !== undefined).toBe(isAccepted)
})

test.each([
  ['int nCount; nCuont = 1;', 'Did you mean "nCount"?'],
  ['PrintStrng("a");', 'Did you mean "PrintString"?'],
  ['Int a;', 'Did you mean "int"?'],
  ['void main() { later(); } void later() {}', 'It is defined further on. Declare it before this call.'],
  ['struct point { int x; }; void main() { point p; }', 'Write "struct point".'],
])('%s gets a hint', (source, hint) => {
  const { findings, withHint } = compile(source)
  expect(withHint(findings[0]).hint).toBe(hint)
})

test('a circle of includes is named whole, where it closes', () => {
  const { findings } = library({ t: '#include "a"\nvoid main() {}', a: '#include "B"', b: '\n#include "a"' })('t')
  expect(problems({ findings })).toEqual(['b.nss:2 include-cycle'])
  expect(findings[0].problem.message).toContain('a → b → a')
})

test('a missing include is not followed by the names that it would have declared', () => {
  expect(problems(compile('#include "gone"\nvoid main() { FromGone(ITS_CONSTANT); }'))).toEqual(['1 include-not-found'])
})

test('columns count characters, in UTF-8 and in a code page alike', () => {
  for (const encoding of ['utf8', 'latin1']) {
    const [{ unit, problem }] = compile(Buffer.from('void main() { PrintString("é"); oops; }', encoding)).findings
    expect(unit.position(problem)).toEqual({ line: 1, column: 33, length: 4 })
  }
})
