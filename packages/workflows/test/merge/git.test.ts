import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { convertGff } from '@modbuild/gff'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { area, chest, comments, field } from './support.ts'

const [A, B, C] = [chest('a', 1.5), chest('b', 5.5), chest('c', 9.5)]
const inn = (objects, texts) => ({
  'src/git/inn.git.json': area(...objects),
  'src/gic/inn.gic.json': comments(...texts),
})
const lock = (...lines) => ({
  'modbuild.lock.yaml': `version: 1\nnumbers:\n  loot.2da:\n${lines.map((line) => `    ${line}\n`).join('')}`,
})

/** A clone that is on the branch `ours`, and also has `theirs`. */
function clone(base, ours, theirs) {
  const mod = project({
    ...base,
    'modbuild.yaml': 'targets: { m: { out: m.erf, sources: src } }',
    '.gitignore': '.*\n',
  })
  const git = (...args) => {
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org']
    const { status, stdout, stderr } = spawnSync('git', [...identity, ...args], {
      cwd: mod.root,
      env: mod.env,
      encoding: 'utf8',
    })
    return { status, output: stdout + stderr }
  }
  git('init', '-b', 'base')
  for (const [name, files] of Object.entries({ base, theirs, ours })) {
    if (name !== 'base') git('checkout', '-b', name, 'base')
    mod.write(files)
    git('add', '.')
    git('commit', '-m', name)
  }
  expect(mod.run('git-setup').status).toBe(0)
  const read = (files) => Object.fromEntries(Object.keys(files).map((path) => [path, String(mod.read(path))]))
  return { mod, git, read }
}

test.each(['merge', 'rebase', 'cherry-pick'])(
  'git %s merges an area, and its comments follow the objects',
  (command) => {
    const { git, read } = clone(inn([A, B], ['', '']), inn([B], ['']), inn([A, B, C], ['', 'Keep', 'New']))
    expect(git(command, 'theirs')).toMatchObject({ status: 0 })
    const both = inn([B, C], ['Keep', 'New'])
    expect([read(both), git('status', '--short').output]).toEqual([both, ''])
  },
)

test('a hook corrects comments that git has taken for equal', () => {
  const { git, read } = clone(inn([A], ['A']), inn([A, B], ['A', '']), inn([A, C], ['A', '']))
  expect(git('merge', 'theirs')).toMatchObject({ status: 0, output: expect.stringContaining('merge/comments') })
  const both = inn([A, B, C], ['A', '', ''])
  expect(read(both)).toEqual(both)
})

test('a conflict stops git and is named, and git diff speaks of objects', () => {
  const locked = (dc) => inn([{ ...A, OpenLockDC: field('byte', dc) }], [''])
  const { git } = clone(locked(1), locked(2), locked(3))
  expect(git('diff', 'base').output).toContain('OpenLockDC 1 → 2')
  const { status, output } = git('merge', 'theirs')
  expect([status, git('status', '--short').output]).toEqual([1, 'UU src/git/inn.git.json\n'])
  expect(output).toContain('Conflict in Chest (a), OpenLockDC: it was 1; ours is 2, and theirs is 3.')
})

test('of two names with one number, the one that was never released moves', () => {
  const { mod, git, read } = clone(lock('old: 0'), lock('old: 0', 'ann: 1'), lock('old: 0', 'bob: 1 # Rare', 'cy: 2'))
  const merge = () => {
    const [base, theirs] = ['base', 'theirs'].map((name) => git('show', `${name}:modbuild.lock.yaml`).output)
    mod.write({ '.base': base, '.theirs': theirs, ...lock('old: 0', 'ann: 1') })
    const { status, diagnostics } = mod.json('merge', '.base', 'modbuild.lock.yaml', '.theirs')
    return [status, diagnostics[0].message, read(lock())]
  }
  expect(merge()).toEqual([
    0,
    expect.stringContaining('"bob" in loot.2da is renumbered from 1 to 3'),
    lock('old: 0', 'ann: 1', 'bob: 3 # Rare', 'cy: 2'),
  ])
  git('tag', 'v1', 'theirs')
  expect(merge()).toEqual([0, expect.stringContaining('"ann"'), lock('old: 0', 'ann: 3', 'bob: 1 # Rare', 'cy: 2')])
  git('tag', 'v2', 'ours')
  expect(merge().slice(0, 2)).toEqual([1, expect.stringContaining('neither can move')])
})

test("git-setup can run twice, keeps the user's hook, and doctor knows of it", () => {
  const { mod, git } = clone({}, {}, {})
  const hook = '#!/bin/sh\necho mine\n'
  mod.write({ '.git/hooks/post-merge': hook })
  git('config', '--remove-section', 'merge.modbuild')
  expect(mod.json('doctor').mergeDriver).toBe(false)
  const [first, second] = [1, 2].map(() => mod.run('git-setup') && String(mod.read('.git/hooks/post-merge')))
  expect([second, mod.json('doctor').mergeDriver]).toEqual([first, true])
  expect(first).toMatch(/^#!\/bin\/sh\n.*git-hook.*\necho mine\n$/s)
})

test('what is not understood is merged by lines, and a failure leaves our file as it was', () => {
  const text = (a, b) => `{ ${a}\n\n\n${b}\n`
  const mod = project({ base: text(1, 1), ours: text(2, 1), theirs: text(1, 2) })
  const merge = (theirs) => mod.json('merge', 'base', 'ours', theirs, '--name', 'a.uti.json')
  expect([merge('none').status, String(mod.read('ours'))]).toEqual([2, text(2, 1)])
  expect(merge('theirs')).toMatchObject({ status: 0, diagnostics: [{ code: 'merge/by-lines' }] })
  mod.write({ theirs: Buffer.alloc(9) })
  expect([merge('theirs').status, String(mod.read('ours'))]).toEqual([1, text(2, 2)])
  expect(readdirSync(mod.root).filter((name) => name !== '.home')).toEqual(['base', 'ours', 'theirs'])
})

test("unpack keeps both the toolset's object and a teammate's, with their comments", () => {
  const mod = project({ ...inn([A], ['A']), 'modbuild.yaml': 'targets: { m: { out: m.erf, sources: src } }' })
  mod.run('build')
  mod.write(inn([A, B], ['A', '']))
  mod.run('build')
  const binary = (text, name) => convertGff(Buffer.from(text), 'a.json', name)
  mod.write({ 'saved/inn.git': binary(area(A, C), 'inn.git'), 'saved/inn.gic': binary(comments('A', ''), 'inn.gic') })
  const both = inn([A, B, C], ['A', '', ''])
  expect(mod.json('unpack', 'saved')).toMatchObject({ status: 0, merged: Object.keys(both).sort() })
  for (const [path, text] of Object.entries(both)) expect(String(mod.read(path))).toBe(text)
})
