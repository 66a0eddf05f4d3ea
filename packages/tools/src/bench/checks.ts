// modbuild has no way to skip its checks, so their cost is measured against a copy from which they have been cut.
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import { MODBUILD, ROOT } from '../root.ts'
import { coldBuild } from './build.ts'
import { fillCodeCache, reportOf, sideBySide } from './measure.ts'
import { costRow, forEachMod, type Row, remove, type Scenario, type Setting } from './scenario.ts'

/** The first takes the plugin out of each game's profile, and the second turns the lints of scripts off. */
const CUTS: readonly (readonly [RegExp, string])[] = [
  [/(plugins:\s*\[[^\]]*)"nwn-checks",/g, '$1'],
  [/\.lints\s*===\s*(!1|false)/g, '.lints!==0'],
]

/** Gives the path of the copy's command. */
function withoutChecks({ scratch }: Setting): string {
  const root = join(scratch, 'unchecked')
  remove(root)
  for (const name of ['package.json', 'bin', 'dist']) {
    cpSync(join(ROOT, name), join(root, name), { recursive: true, filter: (path) => !path.endsWith('.v8cache') })
  }
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction')
  const unused = new Set(CUTS)
  for (const name of readdirSync(join(root, 'dist')).filter((file) => file.endsWith('.cjs'))) {
    const path = join(root, 'dist', name)
    let code = readFileSync(path, 'latin1')
    for (const cut of CUTS) {
      if (code.search(cut[0]) >= 0) unused.delete(cut)
      code = code.replace(...cut)
    }
    writeFileSync(path, code, 'latin1')
  }
  for (const [pattern] of unused)
    throw new Error(`The bundle has nothing like ${pattern}, so its checks cannot be cut.`)
  return join(root, relative(ROOT, MODBUILD))
}

export function checksRow(setting: Setting, mod: string): Row {
  const checked = coldBuild(setting, mod)
  const unchecked = { ...checked, command: checked.command.with(1, withoutChecks(setting)) }
  const left = reportOf(unchecked).diagnostics.find(({ code }) => code.startsWith('lint/'))
  if (left) throw new Error(`The copy without checks still reports ${left.code}.`)
  fillCodeCache(unchecked)
  const times = sideBySide(checked, unchecked, setting.runs * 3, { budget: Number.POSITIVE_INFINITY })
  const row = costRow(`${basename(mod)}: cold build, for the cost of checks`, 'without checks', times)
  return { ...row, result: `checks take ${(100 * (1 - times.theirs / times.ours)).toFixed(0)}% of the time` }
}

export const checks: Scenario = forEachMod('checks', checksRow)
