import { archivesPlugin } from '@modbuild/archives'
import { audioPlugin } from '@modbuild/audio'
import { nativeProject } from '@modbuild/config'
import { Builder } from '@modbuild/core'
import { gffPlugin, hakList } from '@modbuild/gff'
import { nwscriptPlugin } from '@modbuild/nwscript'
import { tlkPlugin } from '@modbuild/tlk'
import { tempFolder } from '@modbuild/tools/rig'
import { twodaPlugin } from '@modbuild/twoda'
import { nwnChecksPlugin } from '../src/plugin.ts'

export const MAIN = 'void main() {}\n'
export const CONDITION = 'int StartingConditional() { return 1; }\n'

/** A string is a resref, a number an int and an array a list; anything else is given as it is. */
function struct(fields) {
  const field = (value) => {
    if (Array.isArray(value)) return { type: 'list', value: value.map((item) => ({ __struct_id: 0, ...struct(item) })) }
    return typeof value === 'object' ? value : { type: typeof value === 'string' ? 'resref' : 'int', value }
  }
  return Object.fromEntries(Object.entries(fields).map(([label, value]) => [label, field(value)]))
}

export const gff = (fields) => `${JSON.stringify({ __data_type: 'GFF ', ...struct(fields) }, null, 2)}\n`
export const text = (value) => ({ type: 'cexostring', value })
export const strref = (id, texts = {}) => ({ type: 'cexolocstring', value: { ...texts, id } })

export function table(columns, ...rows) {
  return `2DA V2.0\n\n${columns}\n${rows.map((row, index) => `${index} ${row}\n`).join('')}`
}

export function module(fields = {}) {
  return {
    'src/module.ifo.json': gff({ Mod_Entry_Area: 'glade', ...fields }),
    'src/glade.are.json': gff({}),
    'src/glade.git.json': gff({}),
  }
}

/** One of each type, which is all that it takes for a type to count as at hand. */
export const GAME = {
  ...Object.fromEntries(
    ['uti', 'utc', 'dlg', 'set', 'wav', 'mdl', 'tga'].map((extension) => [`game/stock.${extension}`, '']),
  ),
  'game/stock.nss': MAIN,
  'game/feat.2da': table('LABEL FEAT', 'Alert 1', '**** ****', 'Dodge 2'),
}

/** A project that is checked in this process. */
export function mod(files, config = {}) {
  const folder = tempFolder({ 'game/nwscript.nss': 'int TRUE = 1;\n', ...files })
  const plugins = [
    nwscriptPlugin(),
    gffPlugin(),
    nwnChecksPlugin(hakList),
    tlkPlugin(),
    audioPlugin(),
    twodaPlugin(),
    archivesPlugin({ hakList }),
  ]
  const rig = {
    ...folder,
    config: { gameData: 'game', targets: { module: { out: 'a.mod', sources: 'src' } }, ...config },
    settings: {},
    async build(request = {}, cacheDir = folder.path('.cache')) {
      const loaded = nativeProject(rig.config, folder.root, 'modbuild.yaml', {})
      const project = { ...loaded, settings: { ...loaded.settings, ...rig.settings } }
      const builder = new Builder({ project, plugins, cacheDir: cacheDir ?? undefined })
      const report = await builder.build({ targets: Object.keys(rig.config.targets), checkOnly: true, ...request })
      builder.close()
      return report
    },
    findings: async (request) => (await rig.build(request)).diagnostics.filter(({ severity }) => severity !== 'info'),
    codes: async (request) => (await rig.findings(request)).map(({ code }) => code),
    /** What a finding points at. */
    marked({ file, line, column, length }) {
      return folder
        .read(file)
        .toString()
        .split('\n')
        [line - 1].slice(column - 1, column - 1 + length)
    },
  }
  return rig
}
