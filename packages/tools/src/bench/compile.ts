import { copyFileSync, mkdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import fastGlob from 'fast-glob'
import { officialArguments } from '../official.ts'
import { floorJob, sourcesOf } from './floor.ts'
import { seconds, sideBySide } from './measure.ts'
import { forEachMod, modbuildJob, type Row, remove, type Scenario, type Setting, speedRow } from './scenario.ts'

/** A script of the base game that reaches most of the includes for a creature's behaviour. */
const ONE_SCRIPT = 'nw_c2_default3.nss'

/** `scripts` is a file or a flat folder, and `files` are the scripts in it. */
function compileRow(setting: Setting, work: string, scripts: string, files: readonly string[]): Row {
  const { scratch, gameData, peers } = setting
  const out = join(scratch, 'ncs')
  const prepare = (): void => {
    remove(out)
    mkdirSync(out)
  }
  // Both fail on a broken include, after writing everything else.
  const common = { prepare, exits: [0, 1] }
  const ours = { ...modbuildJob(setting, scratch, 'compile', scripts, '--out', out, '--no-cache'), ...common }
  const command = [join(peers, 'nwn_script_comp'), ...officialArguments({ scripts, gameData, out }, scratch)]
  seconds(ours)
  const copy = fastGlob.sync('*.ncs', { cwd: out, absolute: true })
  if (copy.length === 0) throw new Error(`modbuild compiled nothing of ${scripts}.`)
  const floor = floorJob(setting, { read: [join(gameData, 'nwscript.nss'), ...files], copy })
  return speedRow(work, 'nwn_script_comp', sideBySide(ours, { command, ...common }, setting.runs, { floor }))
}

export function oneScriptRow(setting: Setting): Row {
  const script = join(setting.gameData, ONE_SCRIPT)
  return compileRow(setting, `compile ${ONE_SCRIPT} of the game`, script, [script])
}

export function allScriptsRow(setting: Setting, mod: string): Row {
  const folder = join(setting.scratch, 'flat')
  remove(folder)
  mkdirSync(folder)
  const files = sourcesOf(mod).filter((path) => /\.nss$/i.test(path))
  for (const path of files) copyFileSync(path, join(folder, basename(path).toLowerCase()))
  return compileRow(setting, `${basename(mod)}: compile all scripts and includes`, folder, files)
}

export const compileOne: Scenario = { name: 'one-script', run: (setting: Setting): Row[] => [oneScriptRow(setting)] }
export const compileAll: Scenario = forEachMod('compile', allScriptsRow)
