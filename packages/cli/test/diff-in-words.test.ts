import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import { MODBUILD, ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'
import { parse } from 'yaml'

const typed = (type, value) => ({ type, value })
const placed = (name, tag, x, y, more = {}) => ({
  __struct_id: 9,
  LocName: typed('cexolocstring', { 0: name }),
  Tag: typed('cexostring', tag),
  TemplateResRef: typed('resref', tag),
  X: typed('float', x),
  Y: typed('float', y),
  Bearing: typed('float', 0),
  ...more,
})
const area = (...objects) => JSON.stringify({ __data_type: 'GIT ', 'Placeable List': typed('list', objects) })
const [WELL, BARREL] = [placed('Well', 'well', 1, 2), placed('Barrel', 'barrel', 5, 5)]
const TALK = 'NPC: Hello.\n  PC: Bye.\n  PC: Any news?\n    NPC: None.\n'
const SPELLS = '2DA V2.0\n\n Label Innate\n0 Fog 6\n1 Fireball 3\n'

function linesBetween(name, old, now) {
  const mod = project({ [`a/${name}`]: old, [`b/${name}`]: now })
  return mod.json('diff', `a/${name}`, `b/${name}`).changes.map(({ text }) => text)
}

test.each([
  [[WELL, placed('Chest', 'chest_01', 12.5, 30), BARREL], ['glade: placed Chest (chest_01) at 12.5, 30.0']],
  [[BARREL], ['glade: removed Well (well) at 1.0, 2.0']],
  [[placed('Barrel', 'barrel', 8, 5), WELL], ['glade, Barrel (barrel): moved from 5.0, 5.0 to 8.0, 5.0']],
  [[{ ...WELL, Bearing: typed('float', Math.PI / 2) }, BARREL], ['glade, Well (well): turned from 0° to 90°']],
  [[{ ...WELL, Locked: typed('byte', 1) }, BARREL], ['glade, Well (well): Locked (none) → 1']],
  [[BARREL, placed('Well', 'well', 1.0001, 2, { Locked: typed('byte', 0) })], []],
])('placed objects are known though they moved or were reordered: %#', (objects, lines) => {
  expect(linesBetween('glade.git.json', area(WELL, BARREL), area(...objects))).toEqual(lines)
})

test.each([
  [TALK.replace('  PC: Bye', '  PC: Who? | do ask\n$&'), ["guard: new reply under 'Hello.': 'Who?' (runs ask)"]],
  [TALK.replace('None.', 'None today.'), ["guard: line 'None.' → 'None today.'"]],
  [TALK.replace('Bye.', '$& | if is_late'), ["guard, reply 'Bye.': condition '' → 'is_late'"]],
  ['NPC: Hello.\n  PC: Bye.\n', ["guard: removed reply under 'Hello.': 'Any news?', with 1 line below it"]],
  [`numbers NPC 1 0\nnumbers PC 0 1\n${TALK}`, []],
])('a conversation is told by its lines, whatever their numbers: %#', (edited, lines) => {
  expect(linesBetween('guard.dlg.talk', TALK, edited)).toEqual(lines)
})

test.each([
  [SPELLS.replace('ball 3', 'ball 4'), ['spells.2da, Fireball: Innate 3 → 4']],
  [SPELLS.replace('1 Fireball 3', '7   Fireball  3.0'), []],
  [
    SPELLS.replace('1 Fire', '1 Ice 2\n2 Fire'),
    ["spells.2da: added row 1 (Ice): {Label 'Ice', Innate 2}", 'spells.2da: row 1 (Fireball) is now row 2'],
  ],
])('a table is told by the labels of its rows: %#', (edited, lines) => {
  expect(linesBetween('spells.2da', SPELLS, edited)).toEqual(lines)
})

function repository() {
  const mod = project({
    'modbuild.yaml': 'targets: { hak: { out: a.hak, sources: src } }',
    '.gitignore': 'dist\n.modbuild\n.home\n',
    'src/guard.dlg.talk': TALK,
    'src/spells.2da': SPELLS,
  })
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com']
  const git = (...args) => execFileSync('git', [...author, ...args], { cwd: mod.root, env: mod.env, encoding: 'utf8' })
  git('init', '-q', '-b', 'main')
  git('add', '.')
  git('commit', '-qm', 'First')
  return { mod, git }
}

test('revisions, archives and "git diff" give the same words', () => {
  const { mod, git } = repository()
  mod.run('--out', 'dist/old')
  mod.write({ 'src/spells.2da': SPELLS.replace('ball 3', 'ball 4'), 'src/new.nss': '// New.\n' })
  mod.run()
  const lines = ['added src/new.nss', 'spells.2da, Fireball: Innate 3 → 4', '2 changes in 2 files.', '']
  expect(mod.run('diff').stdout.split('\n')).toEqual(lines)
  expect(mod.run('diff', 'dist/old/a.hak', 'dist/a.hak', '--only', '*.2da').stdout).toBe(`${lines[1]}\n1 change.\n`)
  const driver = `diff.external=${JSON.stringify(process.execPath)} ${JSON.stringify(MODBUILD)} git-diff --`
  expect(git('-c', driver, 'diff').split('\n')[1]).toBe(lines[1])
  git('checkout', '-qb', 'work')
  git('add', '.')
  git('commit', '-qm', 'Second')
  expect(mod.run('diff', 'main...HEAD').stdout.split('\n')).toEqual(lines)
  expect(mod.run('diff', 'main:src/spells.2da', 'src/spells.2da').stdout).toContain(lines[1])
  expect(mod.json('diff', 'mian')).toMatchObject({ status: 2, diagnostics: [{ code: 'usage/no-such-path' }] })
})

test("the workflow's command lists a pull request, and an author's text stays in code", () => {
  const { mod, git } = repository()
  mod.write({ 'src/guard.dlg.talk': TALK.replace('None.', 'No.\\n```\\n@all ![x](y)\\x1B[2J') })
  git('commit', '-qam', 'Second')
  const { run } = parse(readFileSync(join(ROOT, 'templates/workflow.yml'), 'utf8')).jobs.changes.steps.at(-1)
  mod.write({ 'dist/summary.md': '' })
  const env = { ...mod.env, PROJECT: '.', GITHUB_STEP_SUMMARY: 'dist/summary.md', NODE: process.execPath, MODBUILD }
  execFileSync('bash', ['-c', `modbuild() { "$NODE" "$MODBUILD" "$@"; }\n${run}`], { cwd: mod.root, env })
  expect(String(mod.read('dist/summary.md')).split('\n').slice(4)).toEqual([
    '#### `src/guard.dlg.talk`',
    '',
    '```diff',
    "! line 'None.' → 'No.\\n```\\n@all ![x](y)\\u001b[2J'",
    '```',
    '',
  ])
})
