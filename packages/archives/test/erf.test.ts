import { gameProfile } from '@modbuild/games'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { describeArchive } from '../src/describe.ts'
import { readErf, readErfMember } from '../src/erf-reader.ts'
import { erfTag, writeErf } from '../src/erf-writer.ts'
import { archivesPlugin } from '../src/plugin.ts'
import { bufferSource } from '../src/source.ts'
import { anyDamage, anyFiles, makeErf, nwn, SEEDED, thrownBy } from './helpers.ts'

const read = (bytes, profile) => readErf(bufferSource(bytes, 'x.hak'), profile)
const sample = () => makeErf({ 'a.nss': 'void', 'b.2da': '2DA' })

describe('writing', () => {
  test.each(['nwn-ee', 'nwn2', 'kotor'])('what is written for %s reads back', (game) => {
    const profile = gameProfile(game)
    const property = fc.property(anyFiles(profile), (files) => {
      const source = bufferSource(makeErf(files, profile), 'x.hak')
      const erf = readErf(source, profile)
      expect(erf.version).toBe(profile.erfVersion)
      expect(erf.members.map((member) => [member.name, new Uint8Array(readErfMember(source, member))])).toEqual(
        Object.entries(files),
      )
    })
    fc.assert(property, SEEDED)
  })

  test('the layout has no gaps and no date', () => {
    const bytes = makeErf({ 'a.nss': 'void' }, nwn, 'MOD')
    const numbers = Array.from({ length: 9 }, (_, index) => bytes.readUInt32LE(8 + index * 4))
    expect(numbers).toEqual([0, 0, 1, 160, 160, 184, 100, 0, 0])
    expect(bytes.toString('latin1', 0, 8)).toBe('MOD V1.0')
    expect(bytes.toString('hex', 160)).toBe(`61${'00'.repeat(19)}d9070000c000000004000000766f6964`)
  })

  test('past 4 GiB it refuses before writing anything', () => {
    const sink = { write: vi.fn(), copy: vi.fn() }
    const attempt = (size) => thrownBy(() => writeErf('HAK', [{ name: 'a.wav', size }], nwn, sink))
    expect(attempt(2 ** 32 - 192)).toMatchObject({ code: 'archive/too-large' })
    expect(sink.write).not.toHaveBeenCalled()
    expect(attempt(2 ** 32 - 193)).toBeUndefined()
  })

  test('no resource may start past 2 GiB', () => {
    const sink = { write: vi.fn(), copy: vi.fn() }
    const attempt = (size) =>
      thrownBy(() =>
        writeErf(
          'HAK',
          [
            { name: 'a.wav', size },
            { name: 'b.wav', size: 9 },
          ],
          nwn,
          sink,
        ),
      )
    expect(attempt(2 ** 31 - 224)).toMatchObject({
      code: 'archive/too-large',
      message: expect.stringContaining('2 GiB'),
    })
    expect(sink.write).not.toHaveBeenCalled()
    expect(attempt(2 ** 31 - 225)).toBeUndefined()
  })

  test('a name is never cut to fit', () => {
    expect(thrownBy(() => makeErf({ 'seventeen_letters.nss': '' }))).toMatchObject({ code: 'name/too-long' })
  })

  test('the tag comes from the extension', () => {
    expect(['a.mod', 'a.HAK', 'a.nwm', 'a', 'a.bundle', 'v1.0 final'].map(erfTag)).toEqual([
      'MOD',
      'HAK',
      'MOD',
      'ERF',
      'BUND',
      'ERF',
    ])
  })
})

describe('reading', () => {
  test('it reads the tables and no content', () => {
    const source = bufferSource(makeErf({ 'a.wav': Buffer.alloc(100_000) }), 'x.hak')
    const spy = vi.spyOn(source, 'read')
    readErf(source)
    expect(Math.max(...spy.mock.calls.map(([offset, size]) => offset + size))).toBe(192)
  })

  test('it takes a blank tag, capitals, junk after a name and an unknown type', () => {
    const bytes = sample()
    bytes.write('    ')
    bytes.write('Repute\0junk', 160)
    bytes.writeUInt16LE(4321, 204)
    expect(read(bytes)).toMatchObject({ tag: '', members: [{ name: 'repute.nss' }, { name: 'b.4321' }] })
  })

  test('it takes V1.1 with short names', () => {
    const bytes = sample()
    bytes.write('V1.1', 4)
    expect(read(bytes).members.map(({ name }) => name)).toEqual(['a.nss', 'b.2da'])
  })

  test('a name cannot leave a folder', () => {
    const bytes = sample()
    bytes.write('../../x', 160)
    bytes.write('C:\\x', 184)
    expect(read(bytes).members.map(({ name }) => name)).toEqual(['..%2f..%2fx.nss', 'c%3a%5cx.2da'])
  })

  test('it decodes descriptions', () => {
    const bytes = Buffer.concat([sample(), Buffer.from('0a00000002000000b300', 'hex')])
    bytes.writeUInt32LE(1, 8)
    bytes.writeUInt32LE(bytes.length - 10, 20)
    expect(describeArchive(bufferSource(bytes, 'x')).descriptions).toEqual([{ language: 10, text: 'ł' }])
  })

  test.each([
    ['', 'archive/truncated'],
    ['PK\x03\x04 zip file', 'archive/not-an-archive'],
    ['MOD E1.0', 'archive/unsupported'],
    ['RIM V1.0', 'archive/truncated'],
    ['E\0R\0F\0 \0V\0', 'archive/unsupported'],
  ])('%j is %s', (start, code) => {
    expect(thrownBy(() => read(Buffer.from(start)))).toMatchObject({ code, file: 'x.hak' })
  })

  test('every truncation is noticed', () => {
    const bytes = sample()
    for (let end = 0; end < bytes.length; end++) {
      expect(thrownBy(() => read(bytes.subarray(0, end)))).toMatchObject({ code: 'archive/truncated' })
    }
  })

  test('damage gives a located input error, or members that are safe to use', () => {
    const property = fc.property(anyDamage(sample()), (bytes) => {
      const error = thrownBy(() => describeArchive(bufferSource(bytes, 'x.hak')))
      if (error)
        return void expect(error).toMatchObject({
          isInputError: true,
          file: 'x.hak',
          message: expect.stringMatching(/^At byte \d+: /),
        })
      for (const { name, offset, size } of read(bytes).members) {
        expect(name).not.toMatch(/[/\\:]/)
        expect(size === 0 || offset + size <= bytes.length).toBe(true)
      }
    })
    fc.assert(property, { ...SEEDED, numRuns: 2000 })
  })
})

describe('packagers', () => {
  const packagerFor = (fileName, game) => archivesPlugin().packagers.find((each) => each.accepts(fileName, { game }))

  test.each([
    ['a.mod', 'nwn-ee', 'erf'],
    ['a', 'nwn-ee', 'erf'],
    ['a.tlk', 'nwn-ee', 'tlk'],
    ['a.rim', 'kotor', 'rim'],
    ['a.rim', 'dragonage', 'erf'],
    ['a.erf', 'dragonage2', undefined],
  ])('%s for %s goes to %s', (fileName, game, name) => {
    expect(packagerFor(fileName, game)?.name).toBe(name)
  })

  test('a talk table is copied out by name', () => {
    const resources = [{ name: 'a.tlk' }, { name: 'b.tlk' }]
    const copy = vi.fn()
    packagerFor('b.tlk').pack({ fileName: 'b.tlk', resources, copy })
    expect(copy.mock.calls).toEqual([[resources[1]]])
    expect(thrownBy(() => packagerFor('c.tlk').pack({ fileName: 'c.tlk', resources })).hint).toContain(
      '"a.tlk", "b.tlk"',
    )
  })
})
