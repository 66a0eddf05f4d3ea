import { expect, test } from 'vitest'
import { Unit } from '../src/unit.ts'
import { compile, library, listing, newCompiler, problems } from './rig.ts'

test('a function is checked once, and generated once if it is linked, whichever scripts include it and in whatever order', () => {
  const compiler = newCompiler()
  const build = library(
    {
      a: 'int A; int GetA() { return A; } void Unused() {}',
      b: 'float B; float GetB() { return B; }',
      proto: 'int GetA();',
      one: '#include "a"\n#include "b"\nvoid main() { GetA(); }',
      two: '#include "b"\n#include "proto"\n#include "a"\nvoid main() { GetA(); }',
    },
    compiler,
  )
  expect(listing(build('one'))).toContain('CPTOPBP -8 4')
  expect(listing(build('two'))).toContain('CPTOPBP -4 4')
  expect(compiler.checkedFunctions).toBe(3 + 2)
  expect(compiler.generatedFunctions).toBe(1 + 2)
})

test('an include means what its includer makes it mean', () => {
  const build = library({
    inc: 'int Limit() { int nSpare; return LIMIT; }',
    three: 'const int LIMIT = 3;\n#include "inc"\nvoid main() { Limit(); }',
    four: 'const int LIMIT = 4;\n#include "inc"\nvoid main() { Limit(); }',
    variable: '#include "inc"\nint LIMIT;\nvoid main() { Limit(); }',
    none: '#include "inc"\nvoid main() {}',
    clash: 'const int LIMIT = 3, nSpare = 0;\n#include "inc"\nvoid main() {}',
  })
  for (let round = 0; round < 2; round++) {
    expect(listing(build('three'))).toContain('CONSTI 3')
    expect(listing(build('four'))).toContain('CONSTI 4')
    expect(listing(build('variable'))).toContain('CPTOPBP -4 4')
    expect(problems(build('none'))).toEqual(['inc.nss:1 unknown-variable'])
    expect(problems(build('clash'))).toEqual(['inc.nss:1 name-taken'])
  }
})

test('__FILE__ is the name as the includer spelt it', () => {
  const build = library({ inc: 'void main() { PrintString(__FILE__); }', a: '#include "inc"', b: '#include "INC"' })
  expect(listing(build('a'))).toContain('"inc.nss"')
  expect(listing(build('b'))).toContain('"INC.nss"')
})

test('a file gives the same code however it was saved', () => {
  const text = '// é\nvoid main()\n{\n  PrintString("<cþ\u0001€>é"); d2(__LINE__);\n}\n'
  const cp1252 = (source) => Buffer.from(source.replace('€', '\x80'), 'latin1')
  const expected = listing(compile(cp1252(text)))
  expect(expected).toContain(JSON.stringify('<c\xfe\x01\x80>\xe9'))
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le')
  for (const bytes of [
    cp1252(text.replaceAll('\n', '\r\n')),
    cp1252(text.replaceAll('\n', '\r')),
    cp1252(`\xef\xbb\xbf${text}`),
    utf16,
    utf16.subarray(2),
    Buffer.from(utf16).swap16(),
  ]) {
    expect(listing(compile(bytes))).toBe(expected)
  }
})

test('a character that the code page lacks is refused at its line', () => {
  const source = Buffer.from('\ufeffvoid main()\n{ PrintString("Ж"); }', 'utf16le')
  expect(() => compile(source)).toThrow(expect.objectContaining({ code: 'text/unmappable', line: 2 }))
})

test('another nwscript.nss gives other ordinals, types and constants', () => {
  const source = '#define ENGINE_STRUCTURE_0 thing\nint ON = 5;\nvoid Pad();\nthing Make(int n = ON, object o = ON);'
  const api = new Unit('nwscript.nss', Buffer.from(source), { encoding: 'windows-1252', allowsDefine: true })
  expect(listing(compile('thing json = Make();', { api, ordinals: undefined }))).toBe(
    'RSADDE0; CONSTO 2130706432; CONSTI 5; ACTION 1 2; CPDOWNSP -8 4; MOVSP -4; MOVSP -4; RETN',
  )
})
