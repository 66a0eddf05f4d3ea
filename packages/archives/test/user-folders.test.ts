import { tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { plainDisk } from '../src/source.ts'
import { findUserFolder, movedFolders } from '../src/user-folders.ts'

function movedBy(ini, encode = (text) => text) {
  const folder = tempFolder({ 'större/x.hak': '' })
  folder.write({ 'user/NWN.INI': encode(ini.replaceAll('$', folder.root)) })
  return { folder, moved: Object.fromEntries(movedFolders(folder.path('user'), plainDisk)) }
}

const INI =
  '[Alias]\r\nHD0=$/user\r\nMODULES=$/user/modules\r\n Hak = $/större\\ \r\n;TLK=$/x\r\n[Other]\r\nTLK=$/y\r\n'

test.each([
  ['UTF-8', (text) => text],
  ['a BOM', (text) => `\ufeff${text}`],
  ['a code page', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('only the aliases that lead elsewhere count, in %s', (_, encode) => {
  const { folder, moved } = movedBy(INI, encode)
  expect(moved).toEqual({ hak: folder.path('större') })
  expect(findUserFolder(folder.path('user'), 'hak', plainDisk)).toBe(folder.path('större'))
})

test("the paths of a container's or another system's user folder count from this one", () => {
  const { folder, moved } = movedBy('[alias]\nHD0=Q:\\nwn\\home\nHAK=Q:\\nwn\\home\\hak\nTLK=q:\\nwn\\home\\text\n')
  expect(moved).toEqual({ tlk: folder.path('user/text') })
})
