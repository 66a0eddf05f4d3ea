import { symlinkSync } from 'node:fs'
import { tempFolder } from '@modbuild/tools/rig'
import fc from 'fast-check'
import fastGlob from 'fast-glob'
import { expect, test } from 'vitest'
import { RecordingDisk } from '../src/disk.ts'
import { expandBraces, walk } from '../src/walk.ts'

const FOLDERS = ['', 'a/', 'a/b/', 'a/b/c/', 'b/', 'b/a/', 'Up/', 'a/Up/', 'x (1)/', '../beside/']
const NAMES = ['a.nss', 'B.NSS', 'c.utc.json', '.hidden', 'x[1].nss', 'c,d', 'plain']
const FOLDER_GLOBS = ['*', '**', 'a', 'b', '{a,b}', '{a/b,b}', '*?', '[ab]', '[^a]', '@(a|up)', 'u*', 'x \\(1\\)']
const NAME_GLOBS = ['*', '**', '*.nss', '*.{nss,json}', '{a,b}.nss', '*.{n{s,c}s,utc.*}', '!(*.nss)', 'x\\[1\\].*']
const RARE_GLOBS = [
  '{a,../beside}/*',
  '{,a/}*.nss',
  '**/.hidden',
  '*/[[:upper:]].*',
  '*[,]*',
  '{**/a.nss,b/*}',
  '**.nss',
]

function tree() {
  const folder = tempFolder()
  folder.write(Object.fromEntries(FOLDERS.flatMap((way) => NAMES.map((name) => [`mod/${way}${name}`, '']))))
  return folder
}

test('a walk finds the files that fast-glob finds', () => {
  const base = tree().path('mod')
  const compare = (glob) => {
    const expected = fastGlob.sync(glob, { cwd: base, caseSensitiveMatch: false }).sort()
    expect([...walk(base, glob, true, new RecordingDisk())].sort(), glob).toEqual(expected)
  }
  RARE_GLOBS.forEach(compare)
  const globs = fc.tuple(fc.array(fc.constantFrom(...FOLDER_GLOBS), { maxLength: 3 }), fc.constantFrom(...NAME_GLOBS))
  fc.assert(
    fc.property(globs, ([folders, name]) => compare([...folders, name].join('/'))),
    { seed: 17, numRuns: 300 },
  )
})

test('a walk lists only the folders that can hold a match', () => {
  const folder = tree()
  const disk = new RecordingDisk()
  walk(folder.path('mod'), '*/b/*.nss', true, disk)
  expect(disk.listings.has(folder.path('mod/a/b'))).toBe(true)
  expect(['mod/a/b/c', 'mod/b/a'].filter((path) => disk.listings.has(folder.path(path)))).toEqual([])
})

test.skipIf(process.platform === 'win32')('links to folders are followed on request, and never in a circle', () => {
  const folder = tempFolder()
  folder.write({ 'mod/a': '', 'other/b': '' })
  const links = { folder: '../other', file: '../other/b', back: '.', broken: 'nothing' }
  for (const [name, target] of Object.entries(links)) symlinkSync(target, folder.path(`mod/${name}`))
  const found = (follows) => [...walk(folder.path('mod'), '**', follows, new RecordingDisk())].sort()
  expect(found(false)).toEqual(['a', 'file'])
  expect(found(true)).toEqual(['a', 'file', 'folder/b'])
})

test('braces that are escaped, unclosed or without a comma stand for themselves', () => {
  for (const glob of ['\\{a,b\\}', '{a,b', '{a}', '[{]a,b}']) expect(expandBraces(glob)).toEqual([glob])
})
