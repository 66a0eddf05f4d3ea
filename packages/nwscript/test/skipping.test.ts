import { damageProgram, generateProgram } from '@modbuild/tools/fuzz/programs'
import { project } from '@modbuild/tools/rig'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { expand } from '../src/includes.ts'
import { Engine } from '../src/lint/engine.ts'
import { outlineOf } from '../src/plugin/outline.ts'
import { unitOf } from '../src/plugin/task-compiler.ts'
import { EngineApi } from '../src/semantics/engine-api.ts'
import { apiIndexOf } from '../src/syntax/api-index.ts'
import { intern } from '../src/syntax/names.ts'
import { Unit } from '../src/unit.ts'
import { newCompiler, problems, unit } from './rig.ts'

function skipping(name, source, reading = {}) {
  return new Unit(`${name}.nss`, Buffer.from(source, 'latin1'), { encoding: 'windows-1252', ...reading }, true)
}

/** Compiles a script as if a prelude had vouched for its includes, and then as usual. */
function bothWays(files, name, reading) {
  return [skipping, unit].map((read) => {
    const compiler = newCompiler()
    const script = expand(unit(name, files.get(name), reading), name, (key) => read(key, files.get(key), reading))
    const result = compiler.compile(script, { hasSoundIncludes: read === skipping })
    return { ncs: result.ncs, problems: problems(result), checked: compiler.checkedFunctions }
  })
}

test('a random script compiles alike whether the bodies of its include are skipped or not', () => {
  let saved = 0
  for (let seed = 0; seed < 150; seed++) {
    const { script, files } = generateProgram(seed)
    // Every other script has a fault of its own.
    if (seed % 2) files.set(script, damageProgram(seed).files.get(script))
    if (!files.get(script).startsWith(generateProgram(seed).files.get(script).split('\n')[0])) continue
    const [part, whole] = bothWays(files, script)
    expect([part.ncs, part.problems], `seed ${seed}`).toEqual([whole.ncs, whole.problems])
    saved += whole.checked - part.checked
  }
  expect(saved).toBeGreaterThan(50)
})

test.each([
  'PrintString("}");',
  'PrintString("\\"}");',
  'PrintString("a\\n}" + "\\x7d");',
  'PrintString(r"\\" + r"}""\n}");',
  'PrintString("// {"); /* } */ // }\n',
  'd2(4 /*/ } */ / 2) @;',
  'PrintString("\xc3\xa9");',
  'PrintString(__FILE__ + __FUNCTION__); d2(__LINE__);',
  'Other /* ( */ ();',
])('the end of a body is found after %s', (code) => {
  const inc = `void Other() {}\nint First() { return 1; }\nint G = First();\nvoid F()\n{ { ${code} } }\nvoid Unused() { ${code} }`
  const files = new Map(Object.entries({ inc, t: '#include "inc"\nvoid main() { F(); }' }))
  const [part, whole] = bothWays(files, 't')
  expect(whole.ncs).toBeDefined()
  expect([part.ncs, part.problems]).toEqual([whole.ncs, whole.problems])
  expect(part.checked).toBeLessThan(whole.checked)
  expect(skipping('inc', inc).tree.problems).toEqual(unit('inc', inc).tree.problems)
  expect(outlineOf(skipping('inc', inc))).toEqual(outlineOf(unit('inc', inc)))
})

test('a file that was wrongly taken for sound is parsed again for a task that checks it', () => {
  const file = { path: 'inc.nss', hash: 'one', bytes: Buffer.from('void Unused() { int; }') }
  const reading = { encoding: 'windows-1252' }
  expect(unitOf(file, reading, { isSound: true }).tree.problems).toEqual([])
  expect(unitOf(file, reading).tree.problems).toMatchObject([{ code: 'syntax' }])
})

test('an error in a body that nothing links is reported after each edit of the script', () => {
  const rig = project({
    'modbuild.yaml': 'game: nwn-ee\ntargets:\n  main: { out: main.hak, sources: [src/*] }\n',
    'src/inc.nss': 'void Used() {}\nvoid Unused(struct Pair p) { struct Other { }\n',
    'src/one.nss': '#include "inc"\nvoid main() { Used(); }\n',
  })
  const errorsAfter = (files) => {
    rig.write(files)
    return rig
      .json()
      .diagnostics.filter(({ severity }) => severity === 'error')
      .map(({ file, code }) => `${file} ${code}`)
  }
  const script = (rest) => ({ 'src/one.nss': `#include "inc"\nvoid main() { Used(); }\n${rest}` })
  expect(errorsAfter({})).toContain('src/inc.nss nss/syntax')
  expect(errorsAfter({ 'src/inc.nss': 'void Used() {}\nvoid Unused() { int n = ""; }' })).toEqual([
    'src/inc.nss nss/type-mismatch',
  ])
  expect(errorsAfter(script('int n;'))).toEqual(['src/inc.nss nss/type-mismatch'])
  expect(errorsAfter({ 'src/inc.nss': 'void Used() {}\nvoid Unused() { int nLater; }' })).toEqual([])
  expect(errorsAfter(script('const int nLater = 1;'))).toEqual([])
  expect(errorsAfter(script('void Unused() {}'))).toEqual(['src/one.nss nss/duplicate-function'])
})

const DECLARATIONS = [
  'int A = 1;',
  'int A = -0x2f ;',
  'int B=A;',
  'int B = 2, C = 3;',
  'float A = 1.5f;',
  'float F = 2;',
  'string S = "a;b";',
  'string S = "\\n";',
  'int JSON_NULL = 4;',
  'int thing = 4;',
  'int if = 1;',
  'int A = 1x;',
  'void A();',
  'void Do(action a, thing t);',
  'void Do(other t);',
  'action Bad();',
  'int Get(int n = A, string s = S, object o = OBJECT_SELF);',
  'int Get(float f = A);',
  'int Get(int n = JSON_NULL);',
  'int Get(int n = thing);',
  'int Get(int n = 1, int m);',
  'thing Make(int n = 1.0);',
  'thing Make(vector v = [], object o = A);',
  `void Many(${'int n, '.repeat(32)}int m);`,
  'void Open(int n',
  '// int C = 9;',
  '/* int C = 8; */',
  '/*/',
  '#define ENGINE_STRUCTURE_0 other',
  '\0',
]

test('nwscript.nss means the same whether its plain declarations are parsed late or at once', () => {
  let late = 0
  const meaningOf = (api) => {
    const [engine, lint] = [new EngineApi(api), new Engine(api)]
    const names = 'Get Make Do Many S F C B A JSON_NULL thing'.split(' ').map(intern)
    return {
      problems: engine.problems,
      lists: ['const', 'function', 'type'].map((kind) => engine.namesOf(kind).sort()),
      symbols: names.map((name) => [engine.symbolOf(name), lint.function(name), lint.constant(name)]),
      members: lint.membersOf(['A', 'B', 'C', 'S']),
    }
  }
  const check = (lines) => {
    const source = `#define ENGINE_STRUCTURE_0 thing\n#define ENGINE_STRUCTURE_1 json\n${lines.join('\n')}\n`
    const [api, whole] = [0, 1].map(() => unit('nwscript', source, { allowsDefine: true }))
    const { tree } = whole
    whole.parse = () => tree
    expect(meaningOf(api)).toEqual(meaningOf(whole))
    late += apiIndexOf(api).constants.size + apiIndexOf(api).functions.size
  }
  fc.assert(fc.property(fc.array(fc.constantFrom(...DECLARATIONS), { maxLength: 6 }), check), { seed: 1, numRuns: 600 })
  expect(late).toBeGreaterThan(200)
})
