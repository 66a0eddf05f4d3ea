import { agree, observe } from '@modbuild/tools/fuzz/observe'
import { generateProgram } from '@modbuild/tools/fuzz/programs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { analyze } from '../src/analysis/analyze.ts'
import { describeSubroutines } from '../src/analysis/listing.ts'
import { decodeNcs, formatInstruction } from '../src/ncs/decode.ts'
import { readNdb } from '../src/ncs/read-ndb.ts'
import { Script } from '../src/ncs/script.ts'
import { readEngineInterface } from '../src/vm/index.ts'
import { VirtualMachine } from '../src/vm/machine.ts'
import { formatFrames } from '../src/vm/script-error.ts'
import { translate } from '../src/vm/translate.ts'
import { compile, library, newCompiler } from './rig.ts'

const api = readEngineInterface()

function script(source, options = {}) {
  const { ncs, ndb, findings } = compile(source, { debug: true, optimize: 0, ...options })
  if (!ncs) throw new Error(findings[0].problem.message)
  return new Script('t', ncs, readNdb(ndb))
}

function failure(work) {
  try {
    work()
  } catch (error) {
    return error
  }
  throw new Error('It did not fail.')
}

describe.each(['never', 'always'])('with translation %s', (translate) => {
  const machine = (options = {}) => new VirtualMachine({ api, translate, ...options })
  const printed = (source, options = {}, runOptions = {}) => {
    const lines = []
    const print = (_, value) => void lines.push(value)
    const actions = { PrintInteger: print, PrintString: print, FloatToString: (_, value) => String(value) }
    machine({ actions }).run(script(source, options), runOptions)
    return lines
  }

  test.each([
    ['2147483647 + 1', -2147483648],
    ['65536 * 65536 + 7', 7],
    ['123456789 * 987654321', -67153019],
    ['-7 / 2', -3],
    ['-7 % 2', -1],
    ['-8 >> 1', -4],
    ['-8 >>> 28', 15],
    ['1 << 33', 2],
    ['~5 & 0xff | 1 ^ 3', 250],
    ['!3 || 2 && 5', 1],
    ['0.1 + 0.2 == 0.3', 1],
    ['16777217 * 1.0 == 16777216.0', 1],
    ['[1.0, 2.0, 3.0] * 2.0 - [1.0, 1.0, 1.0] == [1.0, 3.0, 5.0]', 1],
    ['(2.0 * [1.0, 2.0, 3.0] / 4.0).z == 1.5', 1],
    ['"a" + "b" != "ab"', 0],
    ['OBJECT_SELF == OBJECT_INVALID', 0],
  ])('%s is %d', (expression, value) => {
    expect(machine().run(script(`int StartingConditional() { return ${expression}; }`), { self: 1 })).toBe(value)
  })

  test('a table of conditionals gives each of its values', () => {
    const gaits = ['still', 'creep', 'limp', 'stroll', 'walk', 'jog', 'run', 'sprint', 'fly']
    const order = [4, 0, 7, 2, 8, 1, 6, 3, 5]
    const source = `string Gait(int n) { return ${order.map((n) => `n == ${n} ? "${gaits[n]}" : `).join('')} "other"; }
      void main() { int n; for (n = -1; n < 10; n++) PrintString(Gait(n)); }`
    for (const optimize of [0, 3]) expect(printed(source, { optimize })).toEqual(['other', ...gaits, 'other'])
  })

  test('a deferred call sees the variables as they were, each time that it is resumed', () => {
    const [saved, lines] = [[], []]
    const actions = {
      7: (_, _delay, call) => void saved.push(call),
      PrintInteger: ({ self }, n) => void lines.push([self, n]),
    }
    const vm = machine({ actions })
    const source =
      'int g = 10; void Show(int n) { PrintInteger(n + g++); } void main() { int n = 1; DelayCommand(1.0, Show(n)); n = g = 0; }'
    vm.run(script(source.replace('n = g = 0', 'n = (g = 0)')), { self: 5 })
    vm.resume(saved[0])
    vm.resume(saved[0], 6)
    expect(lines).toEqual([
      [5, 11],
      [6, 11],
    ])
  })

  test('engine structures are made, copied and compared by the host', () => {
    const effect = {
      create: () => ({ points: 0 }),
      copy: (value) => ({ ...value }),
      equal: (a, b) => a.points === b.points,
    }
    const actions = {
      EffectHeal: (_, points) => ({ points }),
      ApplyEffectToObject: (_, __, value) => void value.points++,
    }
    const source = `int StartingConditional() { effect blank, e = EffectHeal(3); ApplyEffectToObject(0, e, OBJECT_SELF);
      return (e == EffectHeal(3)) + 2 * (e == blank) + 4 * (blank == EffectHeal(0)); }`
    expect(machine({ actions, structures: { effect } }).run(script(source))).toBe(5)
  })

  test('an abort ends the whole chain, even if a handler catches it', () => {
    const lines = []
    const inner = script('PrintString("stop"); PrintInteger(1);')
    const vm = machine({
      actions: {
        PrintString: (call) => call.machine.abort('Enough.'),
        PrintInteger: (_, n) => void lines.push(n),
        ExecuteScript: (call) => void failure(() => call.machine.run(inner)),
      },
    })
    expect(failure(() => vm.run(script('ExecuteScript("x"); PrintInteger(2);')))).toMatchObject({
      code: 'vm/aborted',
      message: 'Enough.',
    })
    vm.run(script('PrintInteger(3);'))
    expect(lines).toEqual([3])
  })

  test('an error has the lines that led to it', () => {
    const error = failure(() =>
      machine().run(script('int Share(int n)\n{\nreturn 6 / n;\n}\nvoid main()\n{\nShare(0);\n}')),
    )
    expect([error.code, ...formatFrames(error.frames)]).toEqual([
      'vm/division-by-zero',
      'at Share (t.nss:3)',
      'at main (t.nss:7)',
    ])
  })

  test.each([
    ['while (1) {}', 'vm/too-many-instructions', /endless loop/],
    ['void F() { F(); } void main() { F(); }', 'vm/too-many-calls', /500 levels/],
    ['ExecuteScript("t");', 'vm/too-many-scripts', /32 levels/],
    ['string s = "x"; while (1) s += s;', 'vm/string-too-long', /grew past/],
    ['d6();', 'vm/missing-action', /calls d6/],
    ['d4();', 'vm/action-failed', /d4 must give an int/],
    ['d2();', 'vm/action-failed', /d2 failed: broken/],
  ])('%s stops', (source, code, message) => {
    const actions = {
      ExecuteScript: (call) => call.machine.run(call.script),
      d4: () => 'four',
      d2: () => {
        throw new Error('broken')
      },
    }
    const error = failure(() => machine({ actions, limits: { instructions: 100_000 } }).run(script(source)))
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)])
  })

  test('the stack is limited', () => {
    const deep = script('void F(int a, int b) { F(a, b); } void main() { F(1, 2); }')
    expect(failure(() => machine({ limits: { stack: 100 } }).run(deep)).code).toBe('vm/too-many-slots')
  })

  test('strings stay data', () => {
    const text = "`+process.exit(1)+`*/';}//"
    expect(printed(`PrintString("${text}\\"");`)).toEqual([`${text}"`])
  })

  test.each(['', 'int g = 1;'])('an entry point takes its arguments as text, with globals "%s"', (globals) => {
    const options = { dialect: { entryParameters: true } }
    const body = '(int n, string s, float f, object o) { PrintInteger(n + 1); PrintString(s + FloatToString(f));'
    const args = ['41', '007', '0.5', '9']
    expect(printed(`${globals} void main${body} }`, options, { args })).toEqual([42, '0070.5'])
    const test = script(
      `${globals} int StartingConditional(int n, object o) { return o == OBJECT_SELF ? n : 0; }`,
      options,
    )
    expect(machine().run(test, { args: ['-3', '9'], self: 9 })).toBe(-3)
    expect(failure(() => machine().run(test, { args: ['1'] })).message).toBe('t takes 2 arguments, but is given 1.')
    expect(failure(() => machine().run(test, { args: ['1', 'me'] })).message).toBe(
      'The argument "me" is not an object.',
    )
  })
})

test('each trace level adds to the one before', () => {
  const counts = ['actions', 'calls', 'instructions'].map((level) => {
    const lines = []
    new VirtualMachine({ api, actions: { d6: () => 1 }, trace: { level, write: (line) => lines.push(line) } }).run(
      script('d6(2);'),
    )
    expect(lines).toContain('t: d6(2)')
    return lines.length
  })
  expect(counts).toEqual([1, 2, 7])
})

test('random programs verify, and do the same however they are compiled and run', () => {
  const compilers = [3, 0].map((optimize) => newCompiler({ optimize }))
  let [finished, translated] = [0, 0]
  for (let seed = 0; seed < 300; seed++) {
    const { script: name, files } = generateProgram(seed)
    const runs = compilers.map((compiler) => {
      const { ncs } = library(Object.fromEntries(files), compiler)(name)
      const code = new Script(name, ncs)
      expect(analyze(code, api).faults, `seed ${seed}`).toEqual([])
      translated += translate(new VirtualMachine({ api }), code).routines.size
      const interpreted = observe(ncs, api, 'never')
      expect(observe(ncs, api, 'always'), `seed ${seed}`).toEqual(interpreted)
      return interpreted
    })
    expect(agree(...runs), `seed ${seed}`).toBe(true)
    if (runs.every(({ end }) => typeof end === 'number')) finished++
  }
  expect(finished).toBeGreaterThan(150)
  expect(translated).toBeGreaterThan(600)
})

describe('the verifier', () => {
  const { ncs } = compile(
    'int Add(int a, int b) { return a + b; } void main() { int n; while (n < 3) n = Add(n, 1); PrintInteger(n); }',
  )
  const planted = (pattern, edit) => {
    const bytes = Buffer.from(ncs)
    edit(bytes, decodeNcs(ncs).find((one) => pattern.test(formatInstruction(one))).offset)
    return bytes
  }

  test('gives sizes and calls', () => {
    const code = new Script('t', ncs)
    expect(describeSubroutines(code, api, analyze(code, api))).toMatchObject([
      { name: '#loader', calls: ['main'] },
      {
        name: 'main',
        argumentBytes: 0,
        resultBytes: 0,
        calls: [expect.stringMatching(/^sub_/)],
        actions: ['PrintInteger'],
      },
      { argumentBytes: 8, resultBytes: 4, calls: [] },
    ])
  })

  test.each([
    [/^JZ/, (bytes, at) => bytes[at + 5]++, /middle of an instruction/],
    [/^JMP/, (bytes, at) => bytes.writeInt32BE(9999, at + 2), /outside the code/],
    [/^MOVSP/, (bytes, at) => bytes.writeInt32BE(0, at + 2), /differ by 4 bytes/],
    [/^MOVSP/, (bytes, at) => bytes.writeInt32BE(-3, at + 2), /no whole number/],
    [/^CPTOPSP/, (bytes, at) => bytes.writeInt32BE(-400, at + 2), /below the bottom/],
    [/^CPTOPSP/, (bytes, at) => (bytes[at] = 0x27), /global variable that does not exist/],
    [/^ADDII/, (bytes, at) => (bytes[at + 1] = 0x23), /needs a string, but finds an int/],
    [/^ACTION/, (bytes, at) => (bytes[at + 4] = 2), /PrintInteger takes 1/],
    [/^RETN/, (bytes) => (bytes[bytes.length - 2] = 0x2d), /past the end/],
    [/^RETN/, (bytes) => bytes[12]++, /header gives a size/],
  ])('finds a fault planted in %s', (pattern, edit, message) => {
    const code = new Script('t', planted(pattern, edit))
    expect(analyze(code, api).faults[0].message).toMatch(message)
    expect(failure(() => new VirtualMachine({ api, actions: { PrintInteger() {} } }).run(code)).isScriptError).toBe(
      true,
    )
  })

  describe("the older games' layout of ||", () => {
    // PrintInteger(Either(n)) for n of 1 and 0, where Either tests `n || 0` twice and always evaluates the right side.
    const either = (first) =>
      `0301fffffffc0004 0301fffffffc0004 ${first} 0301fffffffc0004 1f000000000c 040300000000 0720 0101fffffff40004 1b00fffffff8 2000`
    const call = (n, distance) => `0203 04030000000${n} 1e00000000${distance} 0500000401`
    const assemble = (first = '1f0000000014') => {
      const code = `1e0000000008 2000 ${call(1, '20')} ${call(0, '0d')} 2000 ${either(first)}`
      const bytes = Buffer.concat([Buffer.from('NCS V1.0B\0\0\0\0'), Buffer.from(code.replaceAll(' ', ''), 'hex')])
      bytes.writeUInt32BE(bytes.length, 9)
      return bytes
    }

    test('passes, and runs alike in both ways', () => {
      expect(analyze(new Script('t', assemble()), api).faults).toEqual([])
      for (const mode of ['never', 'always']) {
        expect(observe(assemble(), api, mode).calls).toEqual(['PrintInteger(1)', 'PrintInteger(0)'])
      }
    })

    test.each([
      ['the first test jumps to the second', '1f0000000006'],
      ['the first test is a JNZ', '250000000014'],
    ])('is refused if %s', (_name, first) => {
      expect(analyze(new Script('t', assemble(first)), api).faults).not.toEqual([])
    })
  })

  test('refuses a do loop whose first instruction was melded into the declaration before it', () => {
    // The jump back keeps its target, two bytes into the constant that took the place of RSADD.
    const bytes = Buffer.from(compile('int n = 7; do { d2(); } while (d2());').ncs)
    const jump = decodeNcs(bytes).findLast((one) => formatInstruction(one).startsWith('JMP'))
    bytes.writeInt32BE(23 - jump.offset, jump.offset + 2)
    expect(analyze(new Script('t', bytes), api).faults).toMatchObject([{ message: expect.stringContaining('byte 23') }])
  })

  test('damaged code stops with an error of ours, alike in both ways of running it', () => {
    const programs = [3, 5, 8, 13]
      .map(generateProgram)
      .map(({ script, files }) => library(Object.fromEntries(files))(script).ncs)
    fc.assert(
      fc.property(
        fc.constantFrom(ncs, ...programs),
        fc.nat(),
        fc.oneof(fc.nat(0x2d), fc.nat(255)),
        (sound, at, byte) => {
          const bytes = Buffer.from(sound)
          bytes[13 + (at % (bytes.length - 13))] = byte
          try {
            decodeNcs(bytes)
          } catch {
            return
          }
          const interpreted = observe(bytes, api, 'never')
          expect(interpreted.end).not.toBe('vm/action-failed')
          expect(observe(bytes, api, 'always')).toEqual(interpreted)
        },
      ),
      { seed: 1, numRuns: 700 },
    )
  })
})
