import { hash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gameProfile } from '@modbuild/games'
import { SAMPLES } from '@modbuild/tools/root'
import { describe, expect, test } from 'vitest'
import { describeArchive } from '../src/describe.ts'
import { readErf, readErfMember } from '../src/erf-reader.ts'
import { writeErf } from '../src/erf-writer.ts'
import { openGameData } from '../src/game-data.ts'
import { diskSource, plainDisk } from '../src/source.ts'

const samples = join(SAMPLES, 'bioware')
const isAbsent = !existsSync(samples)

function listedMembers(path) {
  const rows = readFileSync(join(samples, `${path}.members.tsv`), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
  return rows
    .map((row) => row.split('\t'))
    .map(([resref, type, , sha256]) => [resref.toLowerCase(), Number(type), sha256])
}

describe.skipIf(isAbsent)(`real archives${isAbsent ? ' (skipped: ../shared/samples is absent)' : ''}`, () => {
  test.each([
    'nwn/dockerdemo.mod',
    'nwn/hak_with_description.hak',
    'nwn2/test.hak',
    'nwn2/cliffpack_blueprints.erf',
    'kotor/test.erf',
    'kotor/capsule.mod',
    'kotor/capsule.rim',
  ])('%s has its listed members', (path) => {
    const source = diskSource(join(samples, path), plainDisk)
    const { members } = readErf(source, gameProfile(path.split('/')[0]))
    const found = members.map((member) => [
      member.name.replace(/\.[a-z][a-z0-9]+$/, ''),
      member.type,
      hash('sha256', readErfMember(source, member)),
    ])
    expect(found.sort()).toEqual(listedMembers(path).sort())
  })

  test("Dragon Age's archive has its listed members, and is written back byte for byte but for its date", () => {
    const path = 'dragonage/oth999d_0.rim'
    const source = diskSource(join(samples, path), plainDisk)
    const { members, profile } = readErf(source)
    const found = members.map((member) => [member.name, 0, hash('sha256', readErfMember(source, member))])
    expect(found).toEqual(listedMembers(path))
    const parts = []
    const copy = (member) => parts.push(readErfMember(source, member))
    writeErf('ERF', members, profile, { write: (bytes) => parts.push(bytes), copy })
    expect(Buffer.concat(parts).subarray(28).equals(source.read(28, source.size))).toBe(true)
  })

  test("a hak's description is read", () => {
    const { descriptions } = describeArchive(diskSource(join(samples, 'nwn/hak_with_description.hak'), plainDisk))
    expect(descriptions).toEqual([{ language: 0, text: expect.stringMatching(/^test\n.*\n.* hak$/) }])
  })

  test("the game's KEY leads to the content of its BIF", () => {
    const [game] = openGameData([join(samples, 'nwn/keybif')], plainDisk)
    expect([...game.names()].length).toBeGreaterThan(99_000)
    for (const [resref, type, sha256] of listedMembers('nwn/keybif/data/pkg10.bif')) {
      const location = game.locate(`${resref}.${gameProfile().extensions.get(type)}`)
      expect(hash('sha256', plainDisk.read(location))).toBe(sha256)
    }
  })
})
