import { convertGff } from '@modbuild/gff'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

const field = (type, value) => ({ type, value })
const list = (...items) =>
  field(
    'list',
    items.map((item) => ({ __struct_id: 1, ...item })),
  )
const creature = (tag, more = {}) => ({
  __data_type: 'UTC ',
  ChallengeRating: field('float', 0.5),
  FeatList: list({ Feat: field('word', 3) }, { Feat: field('word', 4) }),
  FirstName: field('cexolocstring', { 0: `The ${tag}`, 2: 'Le garde' }),
  HitPoints: field('short', 5),
  Tag: field('cexostring', tag),
  ...more,
})
const json = (value) => `${JSON.stringify(value, undefined, '\t')}\n`
const inForm = (name, value) => convertGff(Buffer.from(json(value)), 'a.utc.json', name)
const CONFIG = { 'modbuild.yaml': 'targets: { mod: { out: a.hak, sources: src } }' }
const SOURCES = {
  ...CONFIG,
  'src/a.utc.json': json(creature('guard', { Plot: field('byte', 1) })),
  'src/b.utc.xml': inForm('b.utc.xml', creature('=cook')),
  'src/c.utc.nwnt': inForm('c.utc.nwnt', creature('Guardian')),
  'src/d.utc': inForm('d.utc', creature('rat')),
  'src/loot.2da': '2DA V2.0\r\n\r\n   Label   Cost  Scale\r\n0  gem     10    0.5\r\n1  "a key" ****  1\r\n2  coin\r\n',
}
const values = (mod, ...words) => mod.json('query', ...words).matches.map(({ value }) => value)
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code)

test('query finds values in every form of source', () => {
  const mod = project({ ...SOURCES, 'src/d.utc.patch.yaml': 'HitPoints: 9' })
  expect(values(mod, 'Tag', 'b.utc', 'src/c.utc.nwnt')).toEqual(['=cook', 'Guardian'])
  expect(values(mod, 'HitPoints', 'd.utc')).toEqual([5, 9])
  expect(values(mod, 'Tag', '--where', "search(lower(@.Tag), '^guard') && !@.Plot")).toEqual(['Guardian'])
  expect(values(mod, 'Tag', '--where', "text(@.FirstName) == 'The guard'")).toEqual(['guard'])
  expect(values(mod, '..[?@.__struct_id == 1 && @.Feat > 3].Feat', 'a.*')).toEqual([4])
  expect(values(mod, '[?@.Scale > 0.7]', '2da')).toEqual([{ row: 1, Label: 'a key', Cost: null, Scale: 1 }])
  expect(mod.run('query', '$', 'b.utc', '--fields', 'Tag,FirstName,FeatList[*].Feat', '--format', 'csv').stdout).toBe(
    'file,path,Tag,FirstName,FeatList[*].Feat\nsrc/b.utc.xml,$,\'=cook,The =cook,"3, 4"\n',
  )
  expect(mod.run('query', "FirstName.texts['2']", 'a.utc').stdout).toMatch(
    /json {2}\$.FirstName.texts\['2'\] {2}Le garde\n/,
  )
})

test('a question that can find nothing says why', () => {
  const mod = project(SOURCES)
  expect(mod.json('query', 'Hitpoints').diagnostics).toMatchObject([{ hint: 'Did you mean "HitPoints"?' }])
  expect(codes(mod.json('query', '$', '--where', "@.FirstName == 'The rat'"))).toEqual(['query/label'])
  for (const words of [['$['], ['$', '--where', "match(@.Tag, '(')"], ['Tag', 'utx']]) {
    expect(mod.json('query', ...words).status).toBe(2)
  }
})

test('a path can be written as a user of Moneo would, and a deleted object takes its comment along', () => {
  const placed = (type, label) =>
    json({
      __data_type: type,
      'Door List': list(...['a', 'b'].map((tag) => ({ [label]: field('cexostring', tag), Plot: field('byte', 0) }))),
    })
  const mod = project({
    ...CONFIG,
    'src/git/inn.git.json': placed('GIT ', 'Tag'),
    'src/gic/inn.gic.json': placed('GIC ', 'Comment'),
  })
  expect(values(mod, 'Door List[*].Tag', '--where', "Plot == 0 && !search(Tag, 'a')")).toEqual(['b'])
  const hint = (...words) => mod.json('query', ...words).diagnostics[0].hint
  expect(hint('Tag')).toBe('Write ..Tag to look there.')
  expect(hint('..Tag', '--where', '!Plot')).toBe('Write @.Plot == 1 or @.Plot == 0.')
  expect(hint('..Tag', '--where', 'Plot = 1')).toContain('write ==')
  mod.run('edit', "Door List[?@.Tag == 'a']", '--delete', '--write')
  expect([values(mod, '..Tag'), values(mod, '..Comment')]).toEqual([['b'], ['b']])
})

test('edit changes only the values, in every form', () => {
  const mod = project(SOURCES)
  const before = mod.tree('src')
  expect([mod.json('edit', 'HitPoints', '--multiply', '1.5').changes.length, mod.tree('src')]).toEqual([4, before])
  const edit = (...words) => expect(mod.json('edit', ...words, '--write')).toMatchObject({ status: 0, diagnostics: [] })
  edit('HitPoints', '--multiply', '1.5')
  edit('FirstName', '--replace', 'The', '--with', 'Ä')
  edit('FeatList', 'utc', '--append', '{"Feat": 9}')
  edit('Lootable', 'utc', '--set', '1', '--type', 'byte')
  expect(values(mod, '$', 'utc', '--fields', 'HitPoints,FeatList[2].Feat,Lootable').map(Object.values)).toEqual(
    Array(4).fill([8, 9, 1]),
  )
  expect(values(mod, 'FirstName.texts', 'd.utc')).toEqual([{ 0: 'Ä rat', 2: 'Le garde' }])
  edit('HitPoints', '--add', '-3')
  edit('FirstName', '--replace', 'Ä', '--with', 'The')
  edit('FeatList[?@.Feat == 9]', '--delete')
  edit('..Lootable', '--delete')
  expect(mod.tree('src')).toEqual(before)
})

test('edit keeps the layout and the encoding of tables', () => {
  const mod = project({
    'loot.2da': SOURCES['src/loot.2da'],
    'a.2da.csv': Buffer.from('\ufeffrow;Label;Cost;#why\r\n0;gem;10;né\r\n1;key;;\r\n', 'utf16le'),
    'a.2da.patch.yaml': '0: { Label: gem, Cost: 10 } # Dear.\n1:\n  Cost:\n',
  })
  mod.json('edit', "[?@.Label == 'gem'].Label", '.', '--set', 'é; b', '--write')
  mod.json('edit', '[*].Cost', '.', '--set', '7', '--where', '@.row > 0', '--write')
  mod.json('edit', "[*]['Cost','Scale']", 'loot.2da', '--multiply', '1.5', '--write')
  expect(mod.read('loot.2da').toString('latin1')).toBe(
    '2DA V2.0\r\n\r\n   Label   Cost  Scale\r\n0  "é; b"  15    0.75\r\n1  "a key" 11    1.5\r\n2  coin 11\r\n',
  )
  expect(mod.read('a.2da.csv').toString('utf16le')).toBe('\ufeffrow;Label;Cost;#why\r\n0;"é; b";10;né\r\n1;key;7;\r\n')
  expect(mod.read('a.2da.patch.yaml').toString()).toBe('0: { Label: "é; b", Cost: 10 } # Dear.\n1:\n  Cost: 7\n')
})

test('one value that is refused keeps every file as it is', () => {
  const mod = project(SOURCES)
  const before = mod.tree()
  expect(codes(mod.json('edit', "['HitPoints','Plot']", '--set', '300', '--write'))).toEqual(['gff/range'])
  expect(codes(mod.json('edit', 'FeatList', '--set', '1', '--write'))).toEqual(['edit/bad-change'])
  expect(codes(mod.json('edit', '[0]', '2da', '--delete', '--write'))).toEqual(['edit/bad-change'])
  expect(mod.json('edit', 'Tag', '--write').status).toBe(2)
  expect(mod.tree()).toEqual(before)
})

test('CSV marks each text that a spreadsheet would run or change, and no number', () => {
  const [marked, plain] = [
    ['007', '1e5', '1.50', 'TRUE', '50%', '#N/A', '@x', '\t=1'],
    ['12', '-3', '1.2.x', 'E5', 'tlk:a'],
  ]
  const items = [...marked, ...plain].map((tag) => ({ Value: field('cexostring', tag) }))
  const numbers = [field('int', -7), field('double', -1e-30)].map((Value) => ({ Value }))
  const mod = project({ 'a.utc.json': json({ __data_type: 'UTC ', VarTable: list(...items, ...numbers) }) })
  const rows = mod.run('query', '..Value', 'a.utc.json', '--format', 'csv').stdout.trimEnd().split('\n').slice(1)
  const cells = rows.map((row) => row.split(',')[2].replaceAll('"', ''))
  expect(cells).toEqual([...marked.map((text) => `'${text}`), ...plain, '-7', '-1e-30'])
})

test('an edit of a screenplay leaves the counting of words to the build, unless the file states them', () => {
  const sources = {
    'a.dlg.talk': '# Hi.\r\nNPC: Go away.\r\n',
    'b.dlg.talk': 'conversation | words 9\n\nNPC: Go away.\n',
  }
  const mod = project(sources)
  mod.json('edit', '..Text', '.', '--replace', 'away', '--with', 'far away', '--write')
  for (const [name, text] of Object.entries(sources))
    expect(String(mod.read(name))).toBe(text.replace('away', 'far away'))
  expect(values(mod, 'NumWords', '.')).toEqual([3, 9])
})
