import { expect, test } from 'vitest'
import { compile, listing } from './rig.ts'

// Each listing is what the official compiler makes of the source, at that level.
test.each([
  ['a constant initialiser is melded', 3, 'int a = 1, b; b = 2;', 'CONSTI 1; CONSTI 2; MOVSP -8; RETN'],
  ['and is not at -O2', 2, 'int a = 1;', 'RSADDI; CONSTI 1; CPDOWNSP -8 4; MOVSP -4; MOVSP -4; RETN'],
  ['constants are folded even at -O0', 0, '1 + 2;', 'CONSTI 3; MOVSP -4; RETN'],
  [
    '-O1 drops functions, and keeps branches',
    1,
    'void f() {} void main() { if (0) {} }',
    'CONSTI 0; JZ @39; JMP @39; [39] RETN',
  ],
  ['-O2 drops branches', 2, 'if (0) {}', 'RETN'],
  [
    'a vector is never melded',
    3,
    'vector v = [1.0];',
    'RSADDF; RSADDF; RSADDF; CONSTF 1; CONSTF 0; CONSTF 0; CPDOWNSP -24 12; MOVSP -12; MOVSP -12; RETN',
  ],
  [
    'an else starts with a NOP',
    3,
    'int a; if (a) d2(); else if (0) d4();',
    'RSADDI; CPTOPSP -4 4; JZ @60; CONSTI 1; ACTION 95 1; MOVSP -4; JMP @62; [60] NOP; [62] MOVSP -4; RETN',
  ],
  [
    'a constant condition leaves one branch',
    3,
    'if (1 == 2) d2(); else d4(); while (0) d6();',
    'CONSTI 1; ACTION 97 1; MOVSP -4; [38] CONSTI 0; JZ @73; CONSTI 1; ACTION 98 1; MOVSP -4; JMP @38; [73] RETN',
  ],
  [
    'for without a test',
    3,
    'int a; for (;;) { int b; if (a) break; continue; }',
    'RSADDI; [23] CONSTI 1; JZ @93; RSADDI; CPTOPSP -8 4; JZ @69; MOVSP -4; JMP @93; JMP @69; [69] MOVSP -4; JMP @87; MOVSP -4; [87] JMP @23; [93] MOVSP -4; RETN',
  ],
  [
    'do',
    3,
    'int a; do { a--; } while (a);',
    'RSADDI; [23] CPTOPSP -4 4; DECISP -8; MOVSP -4; CPTOPSP -4 4; JZ @63; JMP @23; [63] MOVSP -4; RETN',
  ],
  [
    'switch, with a hashed case',
    3,
    'switch (d2()) { case -1: case "a": { int q; break; } default: return; }',
    'CONSTI 1; ACTION 95 1; CPTOPSP -4 4; CONSTI -1; EQUALII; JNZ @82; CPTOPSP -4 4; CONSTI 1472276819; EQUALII; JNZ @82; JMP @102; [82] RSADDI; MOVSP -4; JMP @114; MOVSP -4; [102] MOVSP -4; JMP @120; [114] MOVSP -4; [120] RETN',
  ],
  [
    'short circuits',
    3,
    'int a; a = a && a || a;',
    'RSADDI; CPTOPSP -4 4; CPTOPSP -4 4; JZ @55; CPTOPSP -8 4; LOGANDII; [55] CPTOPSP -4 4; JZ @83; CPTOPSP -4 4; JMP @91; [83] CPTOPSP -8 4; [91] LOGORII; CPDOWNSP -8 4; MOVSP -4; MOVSP -4; RETN',
  ],
  [
    'fields are cut out of whole structs',
    3,
    'struct s { int a; vector v; }; struct s G; void main() { G.v.y = G.v.z; G.a++; }',
    'RSADDI; RSADDF; RSADDF; RSADDF; SAVEBP; JSR @47; RESTOREBP; MOVSP -16; RETN; [47] CPTOPBP -16 16; DESTRUCT 16 4 12; DESTRUCT 12 8 4; CPDOWNBP -8 4; MOVSP -4; CPTOPBP -16 16; DESTRUCT 16 0 4; INCIBP -16; MOVSP -4; RETN',
  ],
  [
    'a struct alone brings the code for globals',
    3,
    'struct s { int a; }; int StartingConditional() { return 1; }',
    'RSADDI; JSR @23; RETN; [23] SAVEBP; RSADDI; JSR @51; CPDOWNSP -12 4; MOVSP -4; RESTOREBP; RETN; [51] CONSTI 1; CPDOWNSP -8 4; MOVSP -4; JMP @83; MOVSP -4; [83] RETN',
  ],
  [
    'a global initialiser reads by the stack pointer',
    3,
    'int A = 1, B = A; void main() { B = A; }',
    'CONSTI 1; RSADDI; CPTOPSP -8 4; CPDOWNSP -8 4; MOVSP -4; SAVEBP; JSR @69; RESTOREBP; MOVSP -8; RETN; [69] CPTOPBP -8 4; CPDOWNBP -4 4; MOVSP -4; RETN',
  ],
  [
    'a function sees a global declared later',
    3,
    'void main() { G = 1; } int G;',
    'RSADDI; SAVEBP; JSR @41; RESTOREBP; MOVSP -4; RETN; [41] CONSTI 1; CPDOWNBP -4 4; MOVSP -4; RETN',
  ],
  [
    'actions save the state',
    3,
    'int G; void f(int x) { DelayCommand(1.0, f(x + G)); } void main() { f(1); }',
    'RSADDI; SAVEBP; JSR @41; RESTOREBP; MOVSP -4; RETN; [41] CONSTI 1; JSR @55; RETN; [55] STORESTATE 4 4; JMP @97; CPTOPSP -4 4; CPTOPBP -4 4; ADDII; JSR @55; RETN; [97] CONSTF 1; ACTION 7 2; MOVSP -4; RETN',
  ],
  [
    'functions follow a depth-first walk',
    3,
    'void u() {} void b() {} void c() {} void a() { b(); } void main() { a(); c(); }',
    'JSR @35; JSR @45; RETN; [35] JSR @43; RETN; [43] RETN; [45] RETN',
  ],
  [
    'at -O0 all stay, in order',
    0,
    'void u() {} void b() {} void main() { b(); }',
    'JSR @25; RETN; RETN; [23] RETN; [25] JSR @23; RETN',
  ],
  [
    'the first declaration gives the defaults',
    3,
    'void f(int a = -1, json j = JSON_ARRAY); void f(int a = 2, json j = JSON_NULL) {} void main() { f(); }',
    'CONSTE7 "[]"; CONSTI -1; JSR @41; RETN; [41] MOVSP -8; RETN',
  ],
  [
    'what is folded',
    3,
    'd2(-7 / 2); d2(1 << 33); d2(65536 * 65536); d2("a" == "A"); d2(2 && 3);',
    'CONSTI -3; ACTION 95 1; MOVSP -4; CONSTI 2; ACTION 95 1; MOVSP -4; CONSTI 0; ACTION 95 1; MOVSP -4; CONSTI 0; ACTION 95 1; MOVSP -4; CONSTI 1; ACTION 95 1; MOVSP -4; RETN',
  ],
  [
    'what is not',
    3,
    'd2(-8 >>> 1); sqrt(1.0 + 2); d2(1 ? 2 : 3);',
    'CONSTI -8; CONSTI 1; USHRIGHTII; ACTION 95 1; MOVSP -4; CONSTF 1; CONSTI 2; ADDFI; ACTION 76 1; MOVSP -4; CONSTI 1; JZ @95; CONSTI 2; JMP @101; [95] CONSTI 3; [101] ACTION 95 1; MOVSP -4; RETN',
  ],
  [
    'floats are read digit by digit',
    3,
    'sqrt(3.141592); sqrt(4294967297.0); sqrt(.5); sqrt(3f);',
    'CONSTF 3.1415915489196777; ACTION 76 1; MOVSP -4; CONSTF 4294967040; ACTION 76 1; MOVSP -4; CONSTF 0.5; ACTION 76 1; MOVSP -4; CONSTF 3; ACTION 76 1; MOVSP -4; RETN',
  ],
  [
    'a const float keeps six decimals',
    0,
    'const float A = 1.0 / 3.0, B = 11.16, C = 0.0078125; void main() { sqrt(A); sqrt(B); sqrt(C); }',
    'CONSTF 0.33333301544189453; ACTION 76 1; MOVSP -4; CONSTF 11.160001754760742; ACTION 76 1; MOVSP -4; CONSTF 0.007811999414116144; ACTION 76 1; MOVSP -4; RETN',
  ],
  [
    'integers wrap',
    3,
    'd2(0xFFFFFFFF); d2(4294967297); d2(0b101); d2(0o17); d2(017);',
    'CONSTI -1; ACTION 95 1; MOVSP -4; CONSTI 1; ACTION 95 1; MOVSP -4; CONSTI 5; ACTION 95 1; MOVSP -4; CONSTI 15; ACTION 95 1; MOVSP -4; CONSTI 17; ACTION 95 1; MOVSP -4; RETN',
  ],
  [
    'escapes',
    3,
    'PrintString("a\\n\\"\\\\\\x41\\t\\x4g"); PrintString("cut\\x00here"); PrintString(r"a\\n""b");',
    'CONSTS "a\\n\\"\\\\At\\u0004"; ACTION 1 1; CONSTS "cut"; ACTION 1 1; CONSTS "a\\\\n\\"b"; ACTION 1 1; RETN',
  ],
  [
    'hashed strings',
    3,
    'd2(h""); d2(h"abc"); d2(h"hello world, this is longer than 16");',
    'CONSTI 0; ACTION 95 1; MOVSP -4; CONSTI 807210746; ACTION 95 1; MOVSP -4; CONSTI 411458518; ACTION 95 1; MOVSP -4; RETN',
  ],
  [
    'names of places',
    3,
    'string S = __FUNCTION__; void main() { PrintString(__FILE__ + __FUNCTION__); d2(__LINE__); }',
    'CONSTS "S"; SAVEBP; JSR @44; RESTOREBP; MOVSP -4; RETN; [44] CONSTS "t.nssmain"; ACTION 1 1; CONSTI 1; ACTION 95 1; MOVSP -4; RETN',
  ],
  [
    'engine structures',
    3,
    'location l = LOCATION_INVALID; json j = JSON_STRING; d2(j == j);',
    'CONSTE2 0; CONSTE7 "\\"\\""; CPTOPSP -4 4; CPTOPSP -8 4; EQUALE7; ACTION 95 1; MOVSP -4; MOVSP -8; RETN',
  ],
  ['an undefined function in dead code', 3, 'void f(); void g() { f(); } void main() { if (0) f(); }', 'RETN'],
])('%s', (_name, optimize, source, expected) => {
  expect(listing(compile(source, { optimize }))).toBe(expected)
})

test('a loop that starts between a declaration and a constant is not melded away', () => {
  expect(listing(compile('int n; do { n = 7; } while (n);'))).toBe(
    'RSADDI; [23] CONSTI 7; CPDOWNSP -8 4; MOVSP -4; CPTOPSP -4 4; JZ @63; JMP @23; [63] MOVSP -4; RETN',
  )
})

test.each([
  ['0.0 / 0.0', 'ffc00000'],
  ['-(0.0 / 0.0)', '7fc00000'],
  ['1.0 - -(0.0 / 0.0)', '7fc00000'],
])('%s keeps the sign of its NaN', (value, bits) => {
  expect(compile(`${value};`).ncs.toString('hex', 23, 27)).toBe(bits)
})

test('const may be said twice', () => {
  expect(listing(compile('const const int A = 4; void main() { A; }'))).toBe('CONSTI 4; MOVSP -4; RETN')
})

test('divisions that trap are left for the game', () => {
  expect(listing(compile('1 / 0;'))).toBe('CONSTI 1; CONSTI 0; DIVII; MOVSP -4; RETN')
  expect(listing(compile('-2147483648 % -1;'))).toBe('CONSTI -2147483648; CONSTI -1; MODII; MOVSP -4; RETN')
})

test('a void call in a for clause is made', () => {
  expect(listing(compile('for (PrintInteger(1); 0; ) {}'))).toMatch(/^CONSTI 1; ACTION 4 1; \[32\] CONSTI 0/)
})

test('a debug file is the official one', () => {
  const includes = { inc: 'struct s\n{\nint a;\n};\nconst int C = 1;\nint G = 3, H;\nvoid unused(effect e);' }
  const source =
    '#include "inc"\nint StartingConditional()\n{\nstruct s x; x.a = G;\nif (G)\nreturn 1;\nelse\nreturn 2;\n}'
  expect(compile(source, { includes, debug: true }).ndb.toString().split('\n')).toEqual([
    'NDB V1.0',
    '0000002 0000002 0000005 0000005 0000008',
    'n00 inc',
    'N01 t',
    's 03 vector',
    'sf f x',
    'sf f y',
    'sf f z',
    's 01 s',
    'sf i a',
    'f ffffffff ffffffff 000 i C',
    'f ffffffff ffffffff 001 v unused',
    'fp e0',
    'f 00000041 000000b7 000 i StartingConditional',
    'f 0000000d 00000017 000 i #loader',
    'f 00000017 00000041 000 v #globals',
    'v 0000000f ffffffff 00000000 i #retval',
    'v 00000019 ffffffff 00000000 i G',
    'v 0000001f ffffffff 00000004 i H',
    'v 00000041 000000b5 00000000 i #retval',
    'v 00000043 000000af 00000004 t0001 x',
    'l00 0000003 00000017 00000017',
    'l00 0000006 00000017 0000001f',
    'l01 0000004 00000041 00000043',
    'l01 0000005 00000059 00000061',
    'l01 0000006 00000067 00000087',
    'l01 0000007 0000008d 0000008f',
    'l01 0000008 0000008f 000000af',
    'l01 0000009 000000b5 000000b7',
    '',
  ])
})
