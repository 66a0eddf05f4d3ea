import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { project } from '@modbuild/tools/rig'
import fastGlob from 'fast-glob'

const text = (value) => ({ type: 'cexostring', value })

export const table = (...labels) =>
  `2DA V2.0\n\nLabel Cost\n${labels.map((label, row) => `${row} ${label} ${label.length}\n`).join('')}`

export const moduleFiles = (fields = {}) => ({
  'src/module/module.ifo.json': JSON.stringify({
    __data_type: 'IFO ',
    Mod_Name: { type: 'cexolocstring', value: { 0: 'Café' } },
    Mod_Description: { type: 'cexolocstring', value: { 0: 'A small inn.' } },
    Mod_Entry_Area: { type: 'resref', value: 'inn' },
    ...fields,
  }),
  'src/module/inn.are.json': '{ "__data_type": "ARE " }',
  'src/module/inn.git.json': '{ "__data_type": "GIT " }',
})

export const needing = (tlk, ...haks) => ({
  Mod_CustomTlk: text(tlk),
  Mod_HakList: { type: 'list', value: haks.map((hak) => ({ __struct_id: 8, Mod_Hak: text(hak) })) },
})

export const CONFIG = `targets:
  text: { out: inn.tlk, sources: src/text }
  base: { out: base.hak, sources: src/base }
  top: { out: top.hak, sources: src/top }
  module: { out: Inn.mod, sources: src/module, uses: [top, base, text] }
`

/** A module with two haks and a talk table. */
export const inn = (changes = {}) =>
  project({
    'modbuild.yaml': CONFIG,
    ...moduleFiles(needing('inn', 'top', 'base')),
    'src/module/greet.nss': 'void main() { PrintString("Hello"); }',
    'src/text/inn.tlk.json': '{ "language": 0, "entries": [{ "id": 0, "text": "Ale" }] }',
    'src/top/drinks.2da': table('Ale', 'Cider', 'Mead'),
    'src/top/sign.txt': 'Open',
    'src/base/sign.txt': 'Closed',
    'src/base/twin.txt': 'Open',
    'src/base/empty.txt': '',
    'src/base/inc_shared.nss': 'const int ONE = 1;',
    ...changes,
  })

/** The hash of every file below a folder, hidden ones too. */
export const hashes = (cwd) =>
  Object.fromEntries(
    fastGlob.sync('**', { cwd, dot: true }).map((name) => [name, hash('sha256', readFileSync(join(cwd, name)))]),
  )

export const codes = ({ diagnostics }) =>
  diagnostics.map(({ code }) => code).filter((code) => /^(release|nwsync|usage|output|lock|test|io)\//.test(code))

export function git(mod, ...args) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org']
  const { status, stdout, stderr } = spawnSync('git', [...identity, ...args], {
    cwd: mod.root,
    env: mod.env,
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(stderr)
  return stdout.trim()
}
