import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SAMPLES } from '@modbuild/tools/root'
import { describe, expect, test } from 'vitest'
import { convertGff, readGff, writeGff } from '../src/convert.ts'
import { textOptions } from '../src/options.ts'
import { isGff4 } from '../src/v4/model.ts'
import { readGff4 } from '../src/v4/reader.ts'
import { writeGff4 } from '../src/v4/writer.ts'
import { fixPremium, gffToXoreosXml, xoreosXmlToGff } from '../src/xoreos.ts'
import { diffGff } from './support.ts'

// Real files belong to their authors and are not in the repository.
const folder = join(SAMPLES, 'bioware')
const present = existsSync(join(folder, 'cases.tsv'))
const load = (name) => readFileSync(join(folder, name))

const cases = (present ? load('cases.tsv').toString().trim().split('\n').slice(1) : [])
  .map((row) => row.split('\t'))
  .filter(([file, tool]) => /^(gff2xml|nwn_gff)$/.test(tool) && /^V3/.test(load(file).toString('latin1', 4, 8)))
  .map(([file, tool, flags, expected]) => ({ file, tool, expected, game: /--(\w+)/.exec(flags)?.[1] }))
const xmlCases = cases.filter(({ tool, game }) => tool === 'gff2xml' && game)

/** Where gff2xml cuts text, repeats a value, or reads UTF-8 as a code page; and where we add the version. */
const DIFFERENT = /edge_strings|krogar|doge|n2_en_vhard010|witcher/

const KROGAR = [...'rgba'.repeat(3)].map((label) => `<byte label="${label}">255</byte>`)

describe.skipIf(!present)('real files (skipped when there is no ../shared/samples)', () => {
  test('there are cases', () => {
    expect(xmlCases.length).toBeGreaterThan(50)
  })

  test.each(xmlCases)('$file survives every form', ({ file, game }) => {
    const options = textOptions({ game })
    const tree = readGff(load(file))
    const through = (form) => readGff(writeGff(readGff(writeGff(tree, form, options), form, options)))
    expect(writeGff(through('xml')).equals(writeGff(tree))).toBe(true)
    for (const form of ['binary', 'json', 'nwnt']) expect(diffGff(through(form), tree)).toEqual([])
  })

  test.each(cases.filter(({ tool }) => tool === 'nwn_gff'))(
    '$file is printed as nwn_gff prints it',
    ({ file, expected }) => {
      expect(convertGff(load(file), file, expected).toString().trimEnd()).toBe(load(expected).toString().trimEnd())
      expect(diffGff(readGff(convertGff(load(expected), expected, file)), readGff(load(file)))).toEqual([])
    },
  )

  test.each(xmlCases.filter(({ file }) => !DIFFERENT.test(file)))(
    '$file is printed as gff2xml prints it, float digits apart',
    ({ file, game, expected }) => {
      const withoutFloats = (bytes) => bytes.toString().replace(/(<(?:float|double)\b[^>]*>)[^<]+/g, '$1')
      expect(withoutFloats(convertGff(load(file), file, expected, { game }))).toBe(withoutFloats(load(expected)))
      const theirs = readGff(load(expected), 'xml', textOptions({ game }))
      const differences = diffGff(theirs, readGff(load(file)))
      expect(differences.filter((line) => !/^(float|double|vector|orientation): /.test(line))).toEqual([])
    },
  )

  test('most files are written back byte for byte', () => {
    const same = xmlCases.filter(({ file }) => writeGff(readGff(load(file))).equals(load(file)))
    expect(same.length / xmlCases.length).toBeGreaterThan(0.6)
  })
})

describe.skipIf(!present)('gff2xml on real files (skipped when there is no ../shared/samples)', () => {
  const all = (present ? load('cases.tsv').toString().trim().split('\n') : [])
    .map((row) => row.split('\t'))
    .filter(([, tool]) => tool === 'gff2xml')
    .map(([file, , flags, expected]) => {
      return {
        file,
        flags,
        expected,
        settings: { game: /--(\w+)/.exec(flags)?.[1], premium: flags.includes('premium') },
      }
    })

  /** What gff2xml should have printed, where it is at fault. */
  function rightOutput({ file, expected }) {
    const utf8 = expected.replace(/(\.utf8)?\.expected/, '.utf8.expected')
    const text = load(existsSync(join(folder, utf8)) ? utf8 : expected).toString()
    if (!file.includes('edge_strings')) return text
    return text.replace('"0">a </', '"0">a &lt;</').replace('"2">a </', '"2">a &lt;cab</')
  }

  test.each(all)('$file $flags is printed as gff2xml prints it, and reads back', (each) => {
    const printed = gffToXoreosXml(load(each.file), each.settings)
    const right = rightOutput(each).split('\n')
    const differing = printed.split('\n').flatMap((line, index) => (line === right[index] ? [] : line.trim()))
    // This file has a label twice in a struct, and gff2xml prints the last value both times.
    expect(differing).toEqual(each.file.includes('krogar') ? KROGAR : [])
    expect(printed.split('\n').length).toBe(right.length)
    expect(gffToXoreosXml(xoreosXmlToGff(Buffer.from(printed), each.settings), each.settings)).toBe(printed)
  })

  test.each(all.filter(({ file }) => isGff4(load(file))))('$file survives binary and XML', ({ file }) => {
    const tree = readGff4(load(file))
    expect(readGff4(writeGff4(tree))).toEqual(tree)
    expect(readGff4(convertGff(convertGff(load(file), file, 'a.xml'), 'a.xml', 'a.gff'))).toEqual(tree)
    if (/gda|tlk|tnt/.test(file)) expect(writeGff4(tree).equals(load(file))).toBe(true)
  })

  test('a premium file is mended to its original', () => {
    expect(fixPremium(load('made/premium_cloth028.uti'), 'UTI ')).toEqual(load('nwn/cloth028.uti'))
  })
})
