import { spawnSync } from 'node:child_process'
import { readGff, writeGff } from '@modbuild/gff'
import { project } from '@modbuild/tools/rig'
import { MODBUILD } from '@modbuild/tools/root'
import { expect, test } from 'vitest'

const name = { label: 'Name', type: 'cexolocstring', value: { strref: 1, texts: [{ language: 1, text: '\xb3' }] } }
const tree = { fileType: 'UTI ', version: 'V3.2', root: { id: 0xffffffff, fields: [name] } }

test('gff2xml and xml2gff take the encoding from the game or from --encoding', () => {
  const folder = project({ 'a.uti': writeGff(tree) })
  expect(folder.run('gff2xml', '--nwn', 'a.uti').stdout).toMatch(/^<\?xml.*>³<.*<\/gff3>\n$/s)
  const flags = ['--nwn', '--encoding', '0=cp-1250', '--encoding', '2=utf8']
  folder.run('gff2xml', ...flags, 'a.uti', 'a.xml')
  expect(folder.read('a.xml').toString()).toContain('>ł<')
  folder.run('xml2gff', ...flags, '--v33', 'a.xml', 'b.uti')
  expect(readGff(folder.read('b.uti'))).toEqual({ ...tree, version: 'V3.3' })
  expect(folder.json('xml2gff', '--nwn', 'a.xml')).toMatchObject({ status: 1, diagnostics: [{ line: 5 }] })
  expect(folder.run('gff2xml', '--encoding', 'cp1250', 'a.uti').status).toBe(2)
  expect(folder.run('gff2xml', '--nwn', '--jade', 'a.uti').status).toBe(2)
})

test("a premium module's file needs --nwnpremium or fixpremiumgff", () => {
  const broken = Buffer.from(writeGff(tree).subarray(8))
  for (let at = 0; at < 48; at += 8) broken.writeUInt32LE(broken.readUInt32LE(at) - 8 + 200, at)
  const folder = project({ 'a.uti': broken })
  expect(folder.run('gff2xml', 'a.uti')).toMatchObject({ status: 1, stdout: '' })
  expect(folder.run('gff2xml', '--nwnpremium', 'a.uti').stdout).toContain('<gff3 type="0xFFFFFFFF">')
  folder.run('fixpremiumgff', 'a.uti', 'b.uti')
  expect(folder.read('b.uti')).toEqual(writeGff(tree))
  expect(folder.run('fixpremiumgff', '--id', 'GFF', 'a.uti').stdout).toMatch(/^GFF V3\.2/)
})

test('- is standard input', () => {
  const folder = project()
  const pipe = (input, ...args) =>
    spawnSync(process.execPath, [MODBUILD, ...args], { cwd: folder.root, env: folder.env, input })
  pipe(pipe(writeGff(tree), 'gff2xml', '-').stdout, 'xml2gff', '-', 'b.uti')
  expect(readGff(folder.read('b.uti'))).toEqual(tree)
  expect(pipe('2DA V2.0\n\nA\n0 x\n', 'convert2da', '--csv', '-').stdout.toString()).toBe('A\nx\n')
  expect(pipe('', 'tlk2xml', '-').stderr.toString()).toMatch(/^stdin: error/)
})

test.each([
  ['gff2xml a.xml', 'modbuild convert'],
  ['convert2da a.2da.csv', 'modbuild convert'],
  ['xml2gff a.uti', 'binary GFF'],
  ['convert b.uti.json b.uti', 'binary GFF'],
  ['convert b.uti.nwnt b.uti', 'binary GFF'],
])('"%s" says that the input is in another form', (call, text) => {
  const binary = writeGff(tree)
  const folder = project({
    'a.xml': '<gff3 type="UTI"/>',
    'a.2da.csv': 'A\nx',
    'a.uti': binary,
    'b.uti.json': binary,
    'b.uti.nwnt': binary,
  })
  const { status, stderr } = folder.run(...call.split(' '))
  expect([status, stderr]).toEqual([1, expect.stringContaining(text)])
})
