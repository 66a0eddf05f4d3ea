import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { bufferSource, readZip } from '@modbuild/archives'
import { tempFolder } from '@modbuild/tools/rig'
import { extractZip } from '@modbuild/workspace'
import fc from 'fast-check'
import { unzipSync, zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { ZipWriter } from '../../src/release/zip-writer.ts'
import { noise } from './noise.ts'

const hasUnzip = !spawnSync('unzip', ['-v']).error

function writeZip(path, files, { seconds = 0, cut = 1 << 30 } = {}) {
  const zip = new ZipWriter(path, seconds)
  for (const [name, bytes] of Object.entries(files)) {
    zip.add(name, (take) => {
      for (let at = 0; at < bytes.length; at += cut) take(Buffer.from(bytes.subarray(at, at + cut)))
    })
  }
  zip.finish()
  zip.close()
  return readFileSync(path)
}

test('what is written comes back, through our reader and through another', async () => {
  const folder = tempFolder()
  const names = fc.constantFrom('a.mod', 'hak/b c.hak', 'override/ü.2da', 'x/y/z')
  let run = 0
  const property = fc.asyncProperty(fc.dictionary(names, fc.uint8Array({ maxLength: 3000 })), async (files) => {
    const bytes = writeZip(folder.path('a.zip'), files)
    expect({ ...unzipSync(new Uint8Array(bytes)) }).toEqual({ ...files })
    const out = `out${run++}`
    expect(await extractZip(folder.path('a.zip'), folder.path(out))).toEqual(Object.keys(files))
    for (const [name, content] of Object.entries(files))
      expect(folder.read(`${out}/${name}`).equals(content)).toBe(true)
  })
  await fc.assert(property, { seed: 9, numRuns: 40 })
})

test('large files survive, and the bytes do not depend on how the content was cut', async () => {
  const folder = tempFolder()
  const mixed = Buffer.concat([noise(1_200_000), Buffer.alloc(900_000, 'abc'), noise(70_000)])
  const files = { mixed, exact: noise(1 << 20), empty: Buffer.alloc(0) }
  const whole = writeZip(folder.path('a.zip'), files)
  expect(writeZip(folder.path('b.zip'), files, { cut: 77_777 }).equals(whole)).toBe(true)
  await extractZip(folder.path('a.zip'), folder.path('out'))
  for (const [name, content] of Object.entries(files)) expect(folder.read(`out/${name}`).equals(content)).toBe(true)
})

test.each([
  [0, [0x00, 0x00, 0x21, 0x00]],
  [1_700_000_000, [0xaa, 0xb1, 0x6e, 0x57]],
  [99_999_999_999, [0x7d, 0xbf, 0x9f, 0xff]],
])('the time %i is written as UTC, within what a zip can hold', (seconds, field) => {
  const bytes = writeZip(tempFolder().path('a.zip'), { a: Buffer.from('a') }, { seconds })
  expect([...bytes.subarray(10, 14)]).toEqual(field)
})

test.skipIf(!hasUnzip)(`unzip reads more than 65,535 files${hasUnzip ? '' : ' (skipped: no unzip)'}`, () => {
  const path = tempFolder().path('a.zip')
  const files = Object.fromEntries(Array.from({ length: 65_540 }, (_, index) => [`f${index}`, Buffer.alloc(0)]))
  expect(readZip(bufferSource(writeZip(path, files), 'a.zip'))).toHaveLength(65_540)
  expect(spawnSync('unzip', ['-tq', path]).status).toBe(0)
  expect(spawnSync('unzip', ['-Zt', path]).stdout.toString()).toMatch(/^65540 files/)
})

test.each(['../up', 'a/../../up', '..\\up', '/up', 'C:/up', 'a/NUL.txt', 'a\0b', '.. /up'])(
  'a zip with the name %j is refused before anything is written',
  async (name) => {
    const folder = tempFolder({ 'a.zip': zipSync({ fine: new Uint8Array(1), [name]: new Uint8Array(1) }) })
    await expect(extractZip(folder.path('a.zip'), folder.path('in/out'))).rejects.toThrow(/cannot be safely unpacked/)
    expect(folder.list('.')).toEqual(['a.zip'])
  },
)

test('a link is left out, so nothing can be written through it', async () => {
  const link = [Buffer.from('..'), { os: 3, attrs: 0o120777 * 0x10000 }]
  const folder = tempFolder({ 'a.zip': zipSync({ up: link, 'up/file': new Uint8Array(1) }) })
  expect(await extractZip(folder.path('a.zip'), folder.path('out'))).toEqual(['up/file'])
  expect(existsSync(folder.path('file'))).toBe(false)
})

test('a damaged zip gives an input error, or the right content', async () => {
  const folder = tempFolder()
  const content = Buffer.alloc(400, 'some text ')
  const good = writeZip(folder.path('good.zip'), { a: content })
  let refused = 0
  for (let at = 0; at < good.length; at++) {
    const flipped = Buffer.from(good)
    flipped[at] ^= 0x81
    for (const bytes of [flipped, good.subarray(0, at)]) {
      folder.write({ 'a.zip': bytes })
      const names = await extractZip(folder.path('a.zip'), folder.path('out')).catch((error) => {
        expect(error.isInputError, `${at}: ${error.stack}`).toBe(true)
        refused++
        return []
      })
      for (const name of names) expect(folder.read(`out/${name}`).equals(content)).toBe(true)
    }
  }
  expect(refused).toBeGreaterThan(good.length)
})
