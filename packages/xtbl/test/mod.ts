import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { str2Plugin, vppPlugin } from '@modbuild/archives'
import { Builder } from '@modbuild/core'
import { gameProfile } from '@modbuild/games'
import { leStringsPlugin } from '@modbuild/le-strings'
import { tempFolder } from '@modbuild/tools/rig'
import { SAMPLES as ALL_SAMPLES } from '@modbuild/tools/root'
import { xtblPlugin } from '../src/plugin.ts'

export const FIXTURE = fileURLToPath(new URL('../../../fixtures/saints-row', import.meta.url))
export const SAMPLES = join(ALL_SAMPLES, 'saints-row')

export const table = (rows) => `<root>\n<Table>\n${rows}\n</Table>\n</root>\n`

/** A copy of the fixture, built in this process, which is many times quicker than the command line. */
export function fixtureMod(files = {}) {
  const folder = tempFolder()
  cpSync(FIXTURE, folder.root, { recursive: true })
  folder.write(files)
  const text = (name) => readFileSync(folder.path(name), 'utf8')
  return {
    ...folder,
    text,
    edit(name, from, to) {
      if (text(name).replace(from, to) === text(name)) throw new Error(`${name} has no ${from}`)
      folder.write({ [name]: text(name).replace(from, to) })
    },
    async build({ game = 'sr2', gameData = ['game'], targets = [{}], ...request } = {}) {
      const defaults = { name: 'mod', out: 'out/', sources: ['src'], exclude: [], includeDirs: [], omit: [], uses: [] }
      const policy = { onDuplicate: 'error', onBadName: 'error', followLinks: true, settings: {} }
      const all = targets.map((target) => ({ ...defaults, ...policy, ...target }))
      const project = { root: folder.root, settings: { game, gameData: gameData.map(folder.path) }, targets: all }
      const { saintsRow } = gameProfile(game)
      const containers = game === 'sr2' ? [] : [str2Plugin(saintsRow)]
      const plugins = [...containers, leStringsPlugin(saintsRow), xtblPlugin(game), vppPlugin(saintsRow)]
      const builder = new Builder({ project, plugins, cacheDir: folder.path('.modbuild') })
      return builder.build({ targets: all.map(({ name }) => name), ...request }).finally(() => builder.close())
    },
  }
}

export const brief = ({ diagnostics }) => diagnostics.map((d) => `${d.severity} ${d.code} ${d.file}:${d.line}`)
