import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync, symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { crc32, deflateRawSync } from 'node:zlib'
import fc from 'fast-check'
import { zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { openGameData } from '../src/game-data.ts'
import { expandLzma } from '../src/lzma.ts'
import { bufferSource, plainDisk } from '../src/source.ts'
import { readZip, readZipMember } from '../src/zip-reader.ts'
import { anyDamage, makeFolder, SEEDED, thrownBy } from './helpers.ts'

const has = (program, flag) => spawnSync(program, [flag]).status === 0
const zip = (files, level = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), {
      level,
      mtime: '2001-01-01',
    }),
  )

function contents(bytes) {
  const source = bufferSource(bytes, 'a.zip')
  return Object.fromEntries(
    readZip(source).map((member) => [member.name, readZipMember(source, member).toString('latin1')]),
  )
}

/** One member, whose stored bytes are put in as they are. */
function rawZip(stored, plain, method, flags = 0) {
  const bytes = zip({ 'a.txt': stored }, 0)
  const entry = bytes.lastIndexOf('PK\x01\x02')
  bytes.writeUInt16LE(flags, entry + 8)
  bytes.writeUInt16LE(method, entry + 10)
  bytes.writeUInt32LE(crc32(plain), entry + 16)
  bytes.writeUInt32LE(plain.length, entry + 24)
  return bytes
}

const VERSE = 'the lantern, the lantern, the last lantern lit'
const LZMA_ZIP = rawZip(
  Buffer.from('091405005d00008000003a1a08ce769a6d4ab9b4a28f18a4e258dfe99555f9feaaa2486cfffff19f4000', 'hex'),
  VERSE,
  14,
)

test('members are known by their file names, whatever their folders and case', () => {
  const files = { '2DA/': '', '2DA/Feat.2DA': 'feats', 'a\\b\\c.nss': 'c', '../../up.txt': 'up', 'empty.txt': '' }
  expect(contents(zip(files))).toEqual({ 'feat.2da': 'feats', 'c.nss': 'c', 'up.txt': 'up', 'empty.txt': '' })
  expect(contents(zip({}))).toEqual({})
  expect(contents(LZMA_ZIP)).toEqual({ 'a.txt': VERSE })
})

test('opening a zip reads its end, and a member only its own bytes', () => {
  const bytes = zip({ 'big.dds': Buffer.alloc(3_000_000), 'a.2da': 'table' }, 0)
  let total = 0
  const read = (offset, size) => {
    total += size
    return bytes.subarray(offset, offset + size)
  }
  const source = { name: 'a.zip', size: bytes.length, read }
  expect(readZipMember(source, readZip(source)[1]).toString()).toBe('table')
  expect(total).toBeLessThan(70_000)
})

test.skipIf(!has('zip', '-v'))("Info-ZIP's zip64 and comments are read (needs zip)", () => {
  const cwd = makeFolder({ 'in/A.txt': VERSE.repeat(9), 'in/b.txt': 'b' })
  execFileSync('zip', ['-qrz', '-fz', 'out.zip', 'in'], { cwd, input: `PK\x05\x06 ${VERSE}` })
  const bytes = readFileSync(join(cwd, 'out.zip'))
  expect(bytes.includes('PK\x06\x06')).toBe(true)
  expect(contents(bytes)).toEqual({ 'a.txt': VERSE.repeat(9), 'b.txt': 'b' })
})

test.skipIf(!has('xz', '-V'))('whatever xz compresses as LZMA is expanded again (needs xz)', () => {
  const words = fc.array(fc.uint8Array({ minLength: 1, maxLength: 300 }), { minLength: 1, maxLength: 60, size: 'max' })
  const order = fc.array(fc.nat(), { maxLength: 3000, size: 'max' })
  const settings = fc.constantFrom('preset=6', 'preset=0', 'lc=0,lp=4,pb=4', 'lc=4,lp=0,pb=0')
  const property = fc.property(words, order, settings, (parts, picks, chosen) => {
    const input = Buffer.concat(picks.map((pick) => parts[pick % parts.length].subarray(pick % 3)))
    const packed = execFileSync('xz', ['--format=lzma', `--lzma1=${chosen},dict=1MiB`], { input })
    expect(expandLzma(Buffer.concat([packed.subarray(0, 5), packed.subarray(13)]), input.length).equals(input)).toBe(
      true,
    )
  })
  fc.assert(property, { ...SEEDED, numRuns: 25 })
})

test.each([
  ['another method', rawZip('x', 'x', 12), 'archive/unsupported', 'compressed with bzip2'],
  ['a password', rawZip('x', 'x', 0, 1), 'archive/unsupported', 'is encrypted'],
  ['a wrong checksum', rawZip('x', 'y', 0), 'archive/corrupt', 'checksum'],
  ['more than it says', rawZip(deflateRawSync(Buffer.alloc(1e7)), 'x', 8), 'archive/corrupt', 'cannot be expanded'],
  ['no end', zip({ 'a.txt': VERSE }).subarray(0, 60), 'archive/truncated', 'the file ends at byte 60'],
  ['other content', Buffer.from('version https://git-lfs'), 'archive/not-an-archive', '"version "'],
])('a zip with %s is refused by its cause', (_, bytes, code, cause) => {
  expect(thrownBy(() => contents(bytes))).toMatchObject({
    code,
    file: 'a.zip',
    message: expect.stringContaining(cause),
  })
})

test('damage gives an input error, or the right bytes', () => {
  const property = fc.property(fc.oneof(anyDamage(zip({ 'a.txt': VERSE })), anyDamage(LZMA_ZIP)), (bytes) => {
    let found = []
    const error = thrownBy(() => (found = Object.values(contents(bytes))))
    expect(error === undefined || error.isInputError).toBe(true)
    for (const text of found) expect(text).toBe(VERSE)
  })
  fc.assert(property, { ...SEEDED, numRuns: 2000 })
})

const open = (path) => openGameData([path], plainDisk, { game: 'nwn2' })[0]

test('an NWN2 install gives its override, then later expansions, then later patches', () => {
  const order = [
    'Enhanced/Data/2da.zip',
    'Data/2DA_X2.zip',
    'Data/2DA_X1_v121.ZIP',
    'Data/2DA_X1.zip',
    'Data/2DA_v121.zip',
    'Data/2DA_v103x1.zip',
    'Data/2DA.zip',
  ]
  const archives = order.map((path, rank) => [
    path,
    zip({ [`2DA/${rank}.2DA`]: path, [`2DA/${rank - 1}.2da`]: path, 'top.2da': path }),
  ])
  const root = makeFolder({
    ...Object.fromEntries(archives),
    'Override/top.2da': 'outer',
    'Override/pack/TOP.2DA': 'inner',
  })
  const install = open(root)
  const read = (library, name) => plainDisk.read(library.locate(name)).toString()
  expect(install.form).toBe('install')
  expect(order.map((_, rank) => read(install, `${rank}.2da`))).toEqual(order)
  expect(read(install, 'top.2da')).toBe('inner')
  expect(read(open(join(root, 'Data')), 'top.2da')).toBe(order[1])
  expect(open(join(root, order[6])).containers.map(({ path }) => basename(path))).toEqual(['2DA.zip'])
})

test('links that lead in a circle are refused', () => {
  const root = makeFolder({ 'a.2da': '' })
  for (const name of ['x', 'y']) symlinkSync(root, join(root, name), 'junction')
  expect(thrownBy(() => open(root).locate('a.2da')).code).toBe('archive/too-deep')
})
