import { damageProgram, generateProgram } from '@modbuild/tools/fuzz/programs'
import { seeded } from '@modbuild/tools/seeded'
import { expect, test } from 'vitest'
import { formatScript } from '../src/format/format.ts'
import { library } from './rig.ts'

/** In the tables, `|` with a space on each side ends a line. */
const lines = (text) => `${text.replaceAll(' |  | ', '\n\n').replaceAll(' | ', '\n')}\n`

function expectFormat(source, wanted, options) {
  expect(formatScript(source, options)).toEqual(wanted)
  expect(formatScript(wanted, options)).toEqual(wanted)
}

test.each([
  ['a=-b+ -1*~c- - -d;', 'a = -b + -1 * ~c - - -d;'],
  ['f ( a,[ 1.0,2.0 ],v . x ) ;', 'f(a, [1.0, 2.0], v.x);'],
  ['a=b ++ - ++ c?! d:-e;', 'a = b++ - ++c ? !d : -e;'],
  ['if(a)++ b;else-- b;', 'if (a) ++b; else --b;'],
  ['for(;;){}', 'for (;;) {}'],
  ['for(i=0;i<3;i++);', 'for (i = 0; i < 3; i++);'],
  ['return(a);', 'return (a);'],
  ['a;b;', 'a; | b;'],
  ['if(a){ | b;}else{c;};', 'if (a) | { |     b; | } | else { c; };'],
  ['if (a) | b; else | if (c) | d;', 'if (a) |     b; | else if (c) |     d;'],
  ['do{ | a; | } | while(b);', 'do | { |     a; | } while (b);'],
  ['do | a; | while(b);', 'do |     a; | while (b);'],
  ['if (a) |  | { |  | b; |  | \nc; |  | }', 'if (a) | { |     b; |  |     c; | }'],
  [
    'switch(a){case 1:case 2:b;break; | case 3 :b; | break; | default:{ | c; | }break;}',
    'switch (a) | { |     case 1: case 2: b; break; |     case 3: |         b; |         break; |     default: |     { |         c; |     } |     break; | }',
  ],
  ['f( | a, | g(b, | c) |   );', 'f( |     a, |     g(b, |       c) | );'],
  ['Something( a, |            b);', 'Something(a, |           b);'],
  ['Something(a, |  b);', 'Something(a, |     b);'],
  ['int z = a ? |     b : |  c;', 'int z = a ? |     b : |     c;'],
  ['if (a) {; | b; }', 'if (a) | { |     ; |     b; | }'],
  ['string s="a" |         +"b";', 'string s = "a" |          + "b";'],
  ['while (a && (b + | c) && | d) {}', 'while (a && (b + |         c) && |     d) {}'],
  ['int    a    =1; | string bcd  =2; | int e=3;', 'int    a   = 1; | string bcd = 2; | int e = 3;'],
  ['a=1;     // x | bcd=2;   // y |          // z | e;', 'a = 1;   // x | bcd = 2; // y |          // z | e;'],
  ['f(/* x */a/* y */,b);', 'f(/* x */ a /* y */, b);'],
  ['if (a) { // x | b; | // y | } | // z | else c;', 'if (a) | {   // x |     b; |     // y | } | // z | else c;'],
  ['if (a) b; | else // x | if (c) d;', 'if (a) b; | else // x | if (c) d;'],
  ['/* 1 */ a; |   /* x |    * y |    */ b;', '/* 1 */ a; | /* x |  * y |  */ | b;'],
])('in a function, %j becomes %j', (source, wanted) => {
  const inMain = (body) => `void main()\n{\n${lines(body).replace(/^(?=.)/gm, '    ')}}\n`
  expectFormat(inMain(source), inMain(wanted))
})

test.each([
  ['', ''],
  ['\n\n#include  "a" const int A=1;int f(int a=1);', '#include "a"\nconst int A = 1;\nint f(int a = 1);\n'],
  [
    'struct s{int a;\nint b;}\n;int f(){return 1;}',
    'struct s\n{\n    int a;\n    int b;\n};\n\nint f() { return 1; }\n',
  ],
  ['void f(){\n//if (a)\n//    b;\n\n// c\n}\n// d', 'void f()\n{\n//if (a)\n//    b;\n\n    // c\n}\n\n// d\n'],
  ['int a=1; /* open\n', 'int a = 1; /* open\n'],
  ['int a=1@;\0\0', 'int a = 1 @;\n\0\0'],
  ['\nvoid f(){\n\n\nint a=__LINE__;a++;}', '\nvoid f() {\n\n\n    int a = __LINE__; a++; }\n'],
  ['\ufeffstring a=r"x \r\n\t""y\n";\r\n//\u00e0 \r\n', '\ufeffstring a = r"x \r\n\t""y\n";\r\n//\u00e0\r\n'],
  ['int a=1;\r// b\rint\u00a0c;', 'int a = 1;\r// b\rint c;\r'],
])('%j becomes %j', (source, wanted) => expectFormat(source, wanted))

test('bytes keep their encoding, and a colour code keeps its bytes', () => {
  const [source, wanted] = [
    'string s="<c\xff \xa0>\x81  //";//\xe9\xa0',
    'string s = "<c\xff \xa0>\x81  //"; //\xe9\xa0\n',
  ]
  expectFormat(Buffer.from(source, 'latin1'), Buffer.from(wanted, 'latin1'))
  for (const mark of ['', '\ufeff']) {
    const wide = () => [source, wanted].map((text) => Buffer.from(mark + text, 'utf16le'))
    expectFormat(...wide())
    expectFormat(...wide().map((bytes) => bytes.swap16()))
  }
})

test('the game decides where a string ends, and only nwscript.nss has #define', () => {
  expectFormat('string a="\\"+"b";', 'string a = "\\" + "b";\n', { game: 'kotor' })
  expectFormat('#define A   1\nint B=2;', '#define A 1\nint B = 2;\n', { file: 'data/NWScript.nss' })
})

test.each([
  ['void main()\n{\n    int a\n}', 3, 'A ";" is missing'],
  ['\n#ifdef A\n#endif', 2, 'directives for a preprocessor'],
  ['int a;\nword', 2, 'text at the end of the file'],
  [`int a = ${'-('.repeat(9000)}`, 1, 'nested more than'],
])('a script that is not understood is refused with its place: %#', (source, line, reason) => {
  const fault = { code: 'nss/cannot-format', file: 'a.nss', line, message: expect.stringContaining(reason) }
  expect(() => formatScript(source, { file: 'a.nss' })).toThrow(expect.objectContaining(fault))
})

const GAPS = ['\n', '\n\n\n', '\t', '     ', '\n        ', ' // §\n', '\n// §\n', '/* § */', '\n  /* §\n\t§ */ ']

test('random programs in a random layout keep their code and comments, and are formatted in one run', () => {
  for (let seed = 0; seed < 60; seed++) {
    const below = seeded(seed)
    const { script, files } = generateProgram(seed)
    let comments = 0
    const gap = () => GAPS[below(GAPS.length)].replaceAll('§', () => `note${comments++}`)
    const scatter = (text) =>
      text.replace(/\/\/.*|r"(?:[^"]|"")*"|"(?:[^"\\]|\\.)*"|\s/g, (part) => (part.trim() || below(5) ? part : gap()))
    const before = [...files].map(([name, text]) => [name, Buffer.from(scatter(text), 'latin1')])
    const after = before.map(([name, bytes]) => [name, formatScript(bytes)])
    const texts = (all) => Object.fromEntries(all.map(([name, bytes]) => [name, bytes.toString('latin1')]))
    const [old, now] = [before, after].map((all) => library(texts(all))(script).ncs)
    expect(now.equals(old), `seed ${seed}`).toBe(true)
    const notes =
      Object.values(texts(after))
        .join('')
        .match(/note\d+/g) ?? []
    expect(notes).toEqual(Array.from({ length: comments }, (_, index) => `note${index}`))
    expect(texts(after.map(([name, bytes]) => [name, formatScript(bytes)]))).toEqual(texts(after))
  }
})

test('a damaged program is formatted or refused', () => {
  const outcomes = new Set()
  for (let seed = 0; seed < 100; seed++) {
    for (const text of damageProgram(seed).files.values()) {
      try {
        outcomes.add(typeof formatScript(text))
      } catch (error) {
        outcomes.add(error.code ?? error)
      }
    }
  }
  expect(outcomes).toEqual(new Set(['string', 'nss/cannot-format']))
})
