import { expect, test } from 'vitest'
import { site } from './rig.ts'

test.each([
  ["'mod'", 'options must be an object'],
  ["{ target: ['a'] }", 'no option "target". Did you mean "targets"?'],
  ["{ targets: 'a' }", '"targets" must be a list of strings'],
  ["{ mode: 'chek' }", '"mode" must be one of build, check, off'],
  ['{ jobs: 0 }', '"jobs" must be a whole number from 1 up'],
])('the options %s are refused', (options, words) => {
  expect(site('esbuild', undefined, options).bundle()).toMatchObject({
    status: 1,
    said: expect.stringContaining(words),
  })
})
