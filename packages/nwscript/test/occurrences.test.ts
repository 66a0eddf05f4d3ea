import { expect, test } from 'vitest'
import { expand, type Occurrence, occurrencesOf, starterApi, Unit } from '../src/index.ts'

const { api } = starterApi()

function occurrences(source: string, includes: Record<string, string> = {}): Occurrence[] {
  const unitOf = (name: string, text: string): Unit => new Unit(name, Buffer.from(text), { encoding: 'windows-1252' })
  const units = new Map(Object.entries(includes).map(([name, text]) => [name, unitOf(name, text)]))
  return occurrencesOf(
    expand(unitOf('script', source), 'script', (name) => units.get(name)),
    api,
  )
}

/** Says of each occurrence of a name what it means, and which occurrence declares that. `!` marks a declaration. */
function meanings(name: string, source: string, includes?: Record<string, string>): string {
  const all = occurrences(source, includes).filter((found) => found.name === name)
  const show = ({ declaration: meant, isDeclaration }: Occurrence): string => {
    const index = all.findIndex(({ unit, start }) => unit === meant?.unit && start === meant.start)
    return meant ? `${meant.kind}${index < 0 ? '' : index}${isDeclaration ? '!' : ''}` : '?'
  }
  return all.map(show).join(' ')
}

test.each([
  [
    'int n; void f(int n) { n; { int n = n; } n; } void g() { n; }',
    'global0! parameter1! parameter1 local3! local3 parameter1 global0',
  ],
  ['void n(); void main() { n(); } void n() {}', 'function2! function2 function2!'],
  [
    'void f(int n); const int n = 1; void g(int a = n) { switch (a) { case n: break; } }',
    'parameter0! constant1! constant1 constant1',
  ],
  ['void f() { if (1) { int n; } else { int n; n++; } n; for (;;) { int n; } }', 'local0! local1! local1 ? local4!'],
  [
    'struct n { int n; }; struct n f() { struct n n; n.n = f().n; return n; }',
    'struct0! field1! struct0 struct0 local4! local4 field1 field1 local4',
  ],
  [
    'struct a { int n; }; struct b { int n; struct a in; }; void f(struct b v) { v.in.n; v.n; (1 ? v : v).in.n; }',
    'field0! field1! field0 field1 field0',
  ],
  ['void f() { int n; // n\n "n"; /* n */ r"n"; }', 'local0!'],
  // The rest are half typed.
  ['void f(int n) { g(n, ; if (n > ) { n = } n }', 'parameter0! parameter0 parameter0 parameter0 parameter0'],
  ['void f() { int n;\n if (n) {\nvoid g() { n; }', 'local0! local0 ?'],
  ['void f() { int n;\n nOth\n n = 2; }', 'local0! local0'],
  ['void n() {} void f() { v.\n n();\n Get\n n(); n }', 'function0! function0 function0 function0'],
  ['struct s { int n; }; void f(struct s v) { g(v.n, "open\n v.n; }', 'field0! field0 field0'],
])('%s', (source, expected) => {
  expect(meanings('n', source)).toBe(expected)
})

test('names are found across includes, in both directions, and in the engine', () => {
  const includes = { inc: 'void Hook(); void Run() { Hook(); PrintInteger(TRUE); }' }
  const script = '#include "inc"\n#include "absent"\nvoid Hook() {} void main() { Run(); }'
  expect(meanings('Hook', script, includes)).toBe('function0! function0! function0')
  expect(meanings('Run', script, includes)).toBe('function1 function1!')
  expect([meanings('PrintInteger', script, includes), meanings('TRUE', script, includes)]).toEqual([
    'function',
    'constant',
  ])
})

test('an occurrence says whether it is written, and in which function it stands', () => {
  const found = occurrences('int n = 1; void f() { n += 2; ++n; } void g() { effect e; f(n == 1); }')
  const shown = found.map(
    ({ name, role, isWritten, within }) => `${name} ${role}${isWritten ? '=' : ''} ${within?.name}`,
  )
  expect(shown.join()).toBe(
    'n value= undefined,f function f,n value= f,n value= f,g function g,effect type g,e value g,f function g,n value g',
  )
})

test('every beginning of a script keeps the meaning of the names in it', () => {
  const source =
    'struct s { int a; };\nconst int C = 1;\nint f(struct s v, int b)\n{\n  int c = v.a + C;\n  if (c > b) { return f(v, c); }\n  return b;\n}\n'
  const show = ({ start, declaration }: Occurrence): string => `${start} ${declaration?.start}`
  const whole = occurrences(source)
  for (let end = source.indexOf('{\n'); end <= source.length; end++) {
    const typed = occurrences(`${source.slice(0, end)}\n`).filter((found) => found.end < end)
    expect(typed.map(show)).toEqual(whole.filter((found) => found.end < end).map(show))
  }
})
