import { basename } from 'node:path'
import { coldBuild, coldRow, memoryRow, noOpRow } from './build.ts'
import { checksRow } from './checks.ts'
import { allScriptsRow, oneScriptRow } from './compile.ts'
import { leafEditRow } from './edits.ts'
import { fillCodeCache } from './measure.ts'
import type { Row, Scenario, Setting } from './scenario.ts'

interface Target {
  /** The name of the mod's folder. */
  readonly mod?: string
  measure(setting: Setting, mod: string): Row
  readonly least?: number
  readonly most?: number
  readonly unit?: string
}

/** nasher's slow first build of `tfn` also serves the edit that follows it. */
const TARGETS: readonly Target[] = [
  { mod: 'riddle', measure: coldRow, least: 1.5 },
  { mod: 'coins', measure: coldRow },
  { mod: 'windtemple', measure: coldRow, least: 12 },
  { mod: 'dex', measure: coldRow, least: 20 },
  { mod: 'tfn', measure: coldRow, least: 35 },
  { mod: 'tfn', measure: leafEditRow, least: 20 },
  { measure: oneScriptRow, least: 1 },
  { mod: 'windtemple', measure: allScriptsRow, least: 2 },
  { mod: 'tfn', measure: noOpRow, most: 3 },
  { mod: 'overhaul', measure: memoryRow, most: 600, unit: ' MB' },
  { mod: 'dex', measure: checksRow },
]

function verdict({ least, most, unit = '×' }: Target, figure: number | undefined): string {
  if (figure === undefined || (least ?? most) === undefined) return ''
  const isMet = figure >= (least ?? 0) && figure <= (most ?? figure)
  return `${least ?? most}${unit}, ${isMet ? 'met' : 'missed'}`
}

/** The work that has a target, for those of its mods that were given. */
export const targets: Scenario = {
  name: 'targets',
  *run(setting: Setting): Iterable<Row> {
    const folders = new Map(setting.mods.map((mod) => [basename(mod), mod]))
    const large = folders.get('dex')
    if (large) fillCodeCache(coldBuild(setting, large))
    for (const target of TARGETS) {
      const folder = target.mod === undefined ? '' : folders.get(target.mod)
      if (folder === undefined) {
        console.error(`A row is left out, because no --mod is named ${target.mod}.`)
        continue
      }
      const row = target.measure(setting, folder)
      yield { ...row, target: verdict(target, row.figure) }
    }
  },
}
