import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describeArchive } from '../src/describe.ts'
import { readBif, readKey } from '../src/key-reader.ts'
import { bufferSource } from '../src/source.ts'
import { anyDamage, anyFiles, makeBif, makeKey, nwn, SEEDED, thrownBy } from './helpers.ts'

const files = { 'a.nss': 'void', 'b.2da': '2DA' }
const keyOf = (bytes) => readKey(bufferSource(bytes, 'x.key'), nwn)

test('each name leads to its content', () => {
  const property = fc.property(anyFiles(), (content) => {
    const key = keyOf(makeKey({ 'data\\none.bif': {}, 'data\\all.bif': content }))
    const bytes = makeBif(content)
    expect(key.bifs).toEqual(['data/none.bif', 'data/all.bif'])
    for (const [name, expected] of Object.entries(content)) {
      const { bif, position } = key.find(name)
      const { offset, size } = readBif(bufferSource(bytes, 'all.bif')).entry(position)
      expect([bif, new Uint8Array(bytes.subarray(offset, offset + size))]).toEqual([1, expected])
    }
    expect(key.find('missing.nss')).toBeUndefined()
  })
  fc.assert(property, SEEDED)
})

test('names ignore case, the later entry wins, and a longer name is another name', () => {
  const key = keyOf(makeKey({ 'a.bif': { 'tür.nss': '', 'sixteen_letters_.nss': '' }, 'b.bif': { 'TÜR.nss': '' } }))
  expect(key.find('tür.nss')).toMatchObject({ bif: 1, position: 0 })
  expect(key.find('sixteen_letters_.nss')).toMatchObject({ bif: 0, position: 1 })
  expect(key.find('sixteen_letters_x.nss')).toBeUndefined()
})

test('an entry in a BIF that is not listed is an error', () => {
  const bytes = makeKey({ 'a.bif': files })
  bytes.writeUInt32LE(5 * 2 ** 20, bytes.length - 4)
  expect(thrownBy(() => keyOf(bytes).find('b.2da')).message).toMatch(/^At byte \d+: "b.2da" is said to be in BIF 5/)
})

test.each([
  ['KEY', makeKey({ 'a.bif': files })],
  ['BIF', makeBif(files)],
])('a damaged %s file only ever gives a located input error', (_, whole) => {
  const attempt = (bytes) => thrownBy(() => describeArchive(bufferSource(bytes, 'x')))
  for (let end = 0; end < whole.length; end++) expect(attempt(whole.subarray(0, end))?.code).toBe('archive/truncated')
  const property = fc.property(anyDamage(whole), (bytes) => {
    const error = attempt(bytes)
    if (error)
      expect(error).toMatchObject({ isInputError: true, file: 'x', message: expect.stringMatching(/^At byte \d+: /) })
  })
  fc.assert(property, { ...SEEDED, numRuns: 2000 })
})
