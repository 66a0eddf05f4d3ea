import picomatch from 'picomatch'
import { expect, test } from 'vitest'
import { portableGlob } from '../src/globs.ts'

test.each([
  ['*.{nss}', 'a.nss', 'a.{nss}'],
  ['*.{nss,{utc,uti}.json}', 'a.uti.json', 'a.json'],
  ['*.{nss, json}', 'a. json', 'a.json'],
  ['[!a].nss', 'b.nss', 'a.nss'],
  ['[[:digit:]].nss', '1.nss', 'a.nss'],
  ['./**/**', 'a/b/c', '../c'],
  ['src//./a/', 'src/a', 'src/b'],
  ['old (1)/*', 'old (1)/a', 'old 1/a'],
  ['@(a|b).nss', 'b.nss', 'c.nss'],
  ['a|b', 'a|b', 'a'],
  ['!a*', '!ab', 'b'],
  ['a\\*', 'a*', 'ab'],
  ['{a*', '{ab', 'ab'],
])('%s matches %s and not %s', (glob, wanted, unwanted) => {
  const isMatch = picomatch(portableGlob(glob))
  expect([isMatch(wanted), isMatch(unwanted)]).toEqual([true, false])
})
