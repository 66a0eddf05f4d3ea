import { gameProfile } from '@modbuild/games'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readErf, readErfMember } from '../src/erf-reader.ts'
import { archivesPlugin } from '../src/plugin.ts'
import { bufferSource } from '../src/source.ts'
import { anyDamage, SEEDED, thrownBy } from './helpers.ts'

function pack(game, files) {
  const parts = []
  const job = {
    fileName: 'a.rim',
    settings: { game },
    resources: files.map(([name, bytes]) => ({ name, size: bytes.length, bytes })),
    write: (bytes) => parts.push(bytes),
    copy: ({ bytes }) => parts.push(bytes),
  }
  const { packagers } = archivesPlugin()
  packagers.find((each) => each.accepts(job.fileName, job.settings)).pack(job)
  return Buffer.concat(parts)
}

function unpack(bytes) {
  const source = bufferSource(bytes, 'a.rim')
  return readErf(source).members.map((member) => [member.name, readErfMember(source, member)])
}

describe.each([
  ['kotor', 'RIM V1.0'],
  ['dragonage', 'E\0R\0F\0 \0'],
])('an archive for %s', (game, signature) => {
  const sample = pack(game, [
    ['a.pth', Buffer.from('one')],
    ['b.utc', Buffer.from('three')],
  ])

  test('gives back what was packed', () => {
    expect(sample.toString('latin1', 0, 8)).toBe(signature)
    expect(readErf(bufferSource(sample, 'a.rim')).profile).toBe(gameProfile(game))
    const file = fc.tuple(fc.stringMatching(/^[a-z0-9_]{1,16}\.(utc|lyt)$/), fc.uint8Array().map(Buffer.from))
    const property = fc.property(fc.array(file), (files) => {
      expect(unpack(pack(game, files))).toEqual(files)
    })
    fc.assert(property, SEEDED)
  })

  test('refuses a name that would be cut', () => {
    expect(thrownBy(() => pack(game, [[`${'a'.repeat(29)}.utc`, Buffer.alloc(1)]])).code).toBe('name/too-long')
  })

  test('when damaged, gives a located error or safe members', () => {
    const property = fc.property(anyDamage(sample), (bytes) => {
      const error = thrownBy(() => unpack(bytes))
      if (error) expect(error).toMatchObject({ isInputError: true, message: expect.stringMatching(/^At byte \d+: /) })
      else for (const [name] of unpack(bytes)) expect(name).not.toMatch(/[/\\:]|^\.*$/)
    })
    fc.assert(property, { ...SEEDED, numRuns: 1000 })
  })
})

test.each([
  ['..', '%2e%2e'],
  ['../x.utc', '..%2fx.utc'],
  ['C:\\X', 'c%3a%5cx'],
])('the name %s in ERF V2.0 stays in its folder', (name, safe) => {
  const bytes = pack('dragonage', [['a.utc', Buffer.from('x')]])
  bytes.write(`${name}\0`, 32, 'utf16le')
  expect(unpack(bytes)[0][0]).toBe(safe)
})
