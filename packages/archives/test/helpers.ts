import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { gameProfile, splitResourceName } from '@modbuild/games'
import fc from 'fast-check'
import { onTestFinished } from 'vitest'
import { writeErf } from '../src/erf-writer.ts'

export const SEEDED = { seed: 2002, numRuns: 300 }
export const nwn = gameProfile('nwn-ee')

export function makeErf(files, profile = nwn, tag = 'HAK') {
  const chunks = []
  const resources = Object.entries(files).map(([name, content]) => ({ name, size: content.length, content }))
  writeErf(tag, resources, profile, {
    write: (bytes) => chunks.push(bytes),
    copy: ({ content }) => chunks.push(Buffer.from(content)),
  })
  return Buffer.concat(chunks)
}

function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer)
}

function typeOf(name) {
  return nwn.resourceTypes.get(splitResourceName(name).extension)
}

export function makeBif(files) {
  const entries = Object.entries(files)
  let end = 20 + entries.length * 16
  const table = entries.map(([name, { length }], index) => {
    end += length
    return words(index, end - length, length, typeOf(name))
  })
  const contents = entries.map(([, content]) => Buffer.from(content))
  return Buffer.concat([Buffer.from('BIFFV1  '), words(entries.length, 0, 20), ...table, ...contents])
}

/** From each BIF's name to its files. */
export function makeKey(bifs) {
  const names = Object.keys(bifs)
  let end = 64 + names.length * 12
  const records = names.map(({ length }) => {
    end += length + 1
    return words(0, end - length - 1, length + 1)
  })
  const entries = Object.values(bifs).flatMap((files, bif) =>
    Object.keys(files).map((name, position) => {
      const entry = Buffer.alloc(22)
      entry.write(splitResourceName(name).resref, 'latin1')
      entry.writeUInt16LE(typeOf(name), 16)
      entry.writeUInt32LE(bif * 2 ** 20 + position, 18)
      return entry
    }),
  )
  const header = [Buffer.from('KEY V1  '), words(names.length, entries.length, 64, end), Buffer.alloc(40)]
  return Buffer.concat([...header, ...records, ...names.map((name) => Buffer.from(`${name}\0`)), ...entries])
}

export function makeFolder(files) {
  const root = mkdtempSync(join(tmpdir(), 'modbuild-archives-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  return root
}

export function anyFiles(profile = nwn) {
  const resref = fc.string({
    unit: fc.constantFrom(...'abz019_- ü'),
    minLength: 1,
    maxLength: profile.nameLimit,
    size: 'max',
  })
  const name = fc.tuple(resref, fc.constantFrom(...profile.resourceTypes.keys())).map((parts) => parts.join('.'))
  return fc.dictionary(name, fc.uint8Array({ maxLength: 40 }), { maxKeys: 12 })
}

/** The bytes with a few of them changed, and perhaps cut short. */
export function anyDamage(bytes) {
  const position = fc.nat(bytes.length - 1)
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(31), position), fc.nat(255)), { maxLength: 4 })
  return fc.tuple(edits, fc.option(position, { nil: undefined, freq: 2 })).map(([changes, end]) => {
    const damaged = Buffer.from(bytes)
    for (const [at, byte] of changes) damaged[at] = byte
    return damaged.subarray(0, end)
  })
}

export function thrownBy(action) {
  try {
    action()
  } catch (error) {
    return error
  }
}
