import { mkdirSync, rmSync } from 'node:fs'
import { tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { changeFiles } from '../src/file-batch.ts'

const OLD = { 'hak/a.hak': 'old', 'hak/gone.hak': 'old', 'tlk/a.tlk': 'old' }

function setUp() {
  const folder = tempFolder(OLD)
  const put = (name) => ({ path: folder.path(name), write: (file) => file.write(Buffer.from('new')) })
  const changes = [put('hak/a.hak'), { path: folder.path('hak/gone.hak') }, put('new/deep/b.txt'), put('tlk/a.tlk')]
  return { folder, changes }
}

test('all files change, and nothing is left beside them', () => {
  const { folder, changes } = setUp()
  changeFiles(changes, () => expect(folder.tree()).toMatchObject(OLD))
  expect(folder.tree()).toEqual({ 'hak/a.hak': 'new', 'new/deep/b.txt': 'new', 'tlk/a.tlk': 'new' })
})

test('if a file cannot be written, no file changes and no folder is made', () => {
  const { folder, changes } = setUp()
  const full = Object.assign(new Error('full'), { code: 'ENOSPC', syscall: 'write' })
  changes[3].write = () => {
    throw full
  }
  expect(() => changeFiles(changes, () => {})).toThrow(/a\.tlk: the disk is full/)
  expect([folder.tree(), folder.list('.')]).toEqual([OLD, ['hak', 'tlk']])
})

test('if the last swap fails, the earlier ones are undone', () => {
  const { folder, changes } = setUp()
  const block = () => {
    rmSync(folder.path('tlk/a.tlk'))
    mkdirSync(folder.path('tlk/a.tlk/inner'), { recursive: true })
  }
  expect(() => changeFiles(changes, block)).toThrow(/a\.tlk/)
  expect([folder.tree(), folder.list('.')]).toEqual([{ 'hak/a.hak': 'old', 'hak/gone.hak': 'old' }, ['hak', 'tlk']])
})
