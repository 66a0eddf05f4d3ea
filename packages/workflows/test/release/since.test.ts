import { expect, test } from 'vitest'
import { codes, git, hashes, inn, table } from './mods.ts'

const listed = ({ changes }) => changes.map(({ change, name, place }) => `${change} ${name} ${place}`)

test('a folder, a manifest, a zip, an archive and a tag tell the same changes', () => {
  const mod = inn({ '.gitattributes': 'src/top export-ignore\n' })
  git(mod, 'init')
  git(mod, 'add', '.')
  git(mod, 'commit', '-m', 'One')
  git(mod, 'tag', 'v1')
  mod.json('release', '--out', 'old')
  mod.write({
    'saved.json': Buffer.from(`\ufeff${mod.read('old/manifest.json')}`.replaceAll('\n', '\r\n'), 'utf16le'),
    'src/top/drinks.2da': table('Ale', 'Wine', 'Cider', 'Mead'),
    'src/top/menu.txt': 'Soup',
    'src/base/twin.txt': null,
  })
  const ofTop = ['changed drinks.2da hak/top.hak', 'added menu.txt hak/top.hak']
  const all = [...ofTop, 'changed module.ifo modules/Inn.mod', 'removed twin.txt hak/base.hak']
  mod.json('release', '--version', '2')
  const plain = hashes(mod.path('dist'))
  for (const old of ['old', 'saved.json', 'old/Inn-1.zip', 'old/top.hak', 'v1']) {
    const report = mod.json('release', '--version', '2', '--since', old)
    expect([report.status, listed(report)], old).toEqual([0, old.endsWith('.hak') ? ofTop : all])
    expect(report.diagnostics.filter(({ code }) => code.startsWith('release/'))).toMatchObject([
      {
        severity: 'warning',
        file: 'src/top/drinks.2da',
        message: 'Rows 1 ("Cider") to 2 ("Mead") are now rows 2 to 3 in drinks.2da.',
      },
    ])
    expect(hashes(mod.path('dist'))).toEqual(plain)
  }
  expect(git(mod, 'diff', '--cached', '--name-only')).toBe('')
})

test('a table may move to another hak but not vanish, and --strict then releases nothing', () => {
  const mod = inn()
  const release = (...args) => mod.json('release', 'top', 'base', '--since', 'dist/release', '--strict', ...args)
  mod.json('release', 'top', 'base', '--version', '1')
  mod.write({ 'src/top/drinks.2da': null, 'src/base/drinks.2da': table('Ale', 'Cider', 'Mead') })
  expect(release('--version', '2')).toMatchObject({ status: 0, changes: [] })
  mod.write({ 'src/base/drinks.2da': null })
  const report = release('--version', '3')
  expect([report.status, codes(report)]).toEqual([1, ['release/row-removed']])
  expect(mod.list('dist/release')).toContain('top-2.zip')
})

test.each([
  ['absent', undefined, 'usage/no-such-path'],
  ['notes.txt', 'Notes', 'release/bad-earlier'],
  ['cut.json', '{ "format": "modbuild-release", "formatV', 'release/bad-manifest'],
  ['newer.json', '{ "format": "modbuild-release", "formatVersion": 2 }', 'release/bad-manifest'],
  [
    'odd.json',
    '{ "format": "modbuild-release", "formatVersion": 1, "name": "a", "files": [null] }',
    'release/bad-manifest',
  ],
])('--since %s is refused', (name, content, code) => {
  expect(codes(inn(content && { [name]: content }).json('release', '--version', '1', '--since', name))).toEqual([code])
})
