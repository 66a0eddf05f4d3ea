import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { findInstall, findUserDir, installInfo, installPlaces } from '../src/find-game.ts'
import { thisMachine } from '../src/machine.ts'
import { exportedValue } from '../src/registry.ts'

const STEAM_GAME = 'steamapps/common/Neverwinter Nights'
let home: string
beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), 'modbuild-home-'))
})
afterEach(() => rmSync(home, { recursive: true }))

function write(path, text = '') {
  mkdirSync(dirname(join(home, path)), { recursive: true })
  writeFileSync(join(home, path), text)
}
function install(path) {
  write(`${path}/data/nwn_base.key`)
  return join(home, path)
}
function machine(platform, env = {}, readRegistry = () => undefined) {
  return { platform, home, env: { 'PROGRAMFILES(X86)': join(home, 'Programs'), ...env }, readRegistry }
}

test.each([
  ['linux', `.local/share/Steam/${STEAM_GAME}`, 'Steam'],
  ['linux', `.steam/steam/${STEAM_GAME}`, 'Steam'],
  ['linux', `.var/app/com.valvesoftware.Steam/.local/share/Steam/${STEAM_GAME}`, 'Steam'],
  ['linux', 'GOG Games/Neverwinter Nights Enhanced Edition/game', 'GOG'],
  ['darwin', `Library/Application Support/Steam/${STEAM_GAME}`, 'Steam'],
  ['darwin', 'GOG Games/Neverwinter Nights Enhanced Edition', 'GOG'],
  ['win32', `Programs/Steam/${STEAM_GAME}`, 'Steam'],
  ['win32', 'Programs/GOG Galaxy/Games/Neverwinter Nights Enhanced Edition', 'GOG'],
])('on %s it finds %s without the registry', (platform, place, via) => {
  const path = install(place)
  const registry = vi.fn()
  expect(findInstall(machine(platform, {}, registry))).toEqual({ path, via })
  expect(registry).not.toHaveBeenCalled()
})

test.each(['path', '1'])('it follows the key "%s" to a Steam library on another drive', (key) => {
  const path = install(`other drive/${STEAM_GAME}`)
  const list = `"libraryfolders"\r\n{\r\n\t"704450"\t\t"123"\r\n\t"${key}"\t\t${JSON.stringify(join(home, 'other drive'))}\r\n}`
  write('.local/share/Steam/steamapps/libraryfolders.vdf', list)
  expect(findInstall(machine('linux'))?.path).toBe(path)
})

test("it prefers Beamdog's development build, and survives damaged settings", () => {
  install('beamdog/00785')
  const path = install('beamdog/00829')
  write('.config/Beamdog Client/settings.json', JSON.stringify({ folders: [7, join(home, 'beamdog')] }))
  expect(findInstall(machine('linux'))).toEqual({ path, via: 'Beamdog Client' })
  write('.config/Beamdog Client/settings.json', '{"folders": [')
  expect([...installPlaces(thisMachine(machine('linux')))].map(({ via }) => via)).not.toContain('Beamdog Client')
})

test('the registry is the last resort, on Windows only', () => {
  const path = install('D/NWN')
  const registry = (key) => (key.includes('GOG.com') ? path : undefined)
  expect(findInstall(machine('win32', {}, registry))).toEqual({ path, via: 'GOG' })
  expect(findInstall(machine('darwin', {}, registry))).toBeUndefined()
})

test('NWN_ROOT wins, and a wrong one is an error', () => {
  install(`.steam/steam/${STEAM_GAME}`)
  const path = install('server')
  expect(findInstall(machine('linux', { NWN_ROOT: path }))).toEqual({ path, via: 'NWN_ROOT' })
  expect(() => findInstall(machine('linux', { NWN_ROOT: home }))).toThrow(/NWN_ROOT .* no "data" folder/)
})

test('the user directory comes from a variable, or else from the usual place', () => {
  expect(findUserDir(machine('linux'))).toBeUndefined()
  write('.local/share/Neverwinter Nights/nwn.ini')
  write('OneDrive/Documents/Neverwinter Nights/nwn.ini')
  expect(findUserDir(machine('linux'))?.path).toBe(join(home, '.local/share/Neverwinter Nights'))
  expect(findUserDir(machine('win32'))?.path).toBe(join(home, 'OneDrive/Documents/Neverwinter Nights'))
  const env = { NWN_HOME: join(home, 'a'), NWN_USER_DIRECTORY: join(home, 'b') }
  expect(findUserDir(machine('linux', env))).toEqual({ path: join(home, 'a'), via: 'NWN_HOME' })
})

test('a dedicated server has a build and no client', () => {
  write('databuild.txt', '8193.37\r\n')
  write('bin/linux-x86/nwserver-linux')
  write('bin/linux-arm64/nwserver-linux')
  const server = (folder) => ({ build: '8193.37', server: join(home, 'bin', folder, 'nwserver-linux') })
  expect(installInfo(home, 'linux', 'x64')).toEqual(server('linux-x86'))
  expect(installInfo(home, 'linux', 'arm64')).toEqual(server('linux-arm64'))
})

test('Windows says where Documents is, and a folder at the old place is not taken', () => {
  write('Documents/Neverwinter Nights/nwn.ini')
  const windows = machine('win32', {}, (_, name) => (name === 'Personal' ? join(home, 'Cloud/Dokumente') : undefined))
  expect(findUserDir(windows)).toBeUndefined()
  write('Cloud/Dokumente/Neverwinter Nights/nwn.ini')
  expect(findUserDir(windows)?.path).toBe(join(home, 'Cloud/Dokumente/Neverwinter Nights'))
})

test('a value is read from an exported key, whatever its letters, and never from a key below it', () => {
  const hex = Buffer.from('%HOMEDIR%\\Документы\0', 'utf16le').toString('hex').match(/../g)
  const exported = [
    '\ufeffWindows Registry Editor Version 5.00',
    '[HKEY_CURRENT_USER\\A]',
    '"Path"="C:\\\\Spiele\\\\Jürgen"',
    `"Personal"=hex(2):${hex.slice(0, 9)},\\\r\n  ${hex.slice(9)}`,
    '[HKEY_CURRENT_USER\\A\\B]',
    '"Below"="x"',
  ].join('\r\n')
  const read = (name) => exportedValue(exported, name, { HOMEDIR: 'D:\\me' })
  expect(['path', 'Personal', 'Below'].map(read)).toEqual(['C:\\Spiele\\Jürgen', 'D:\\me\\Документы', undefined])
})
