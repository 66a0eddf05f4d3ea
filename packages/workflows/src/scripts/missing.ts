import { selectTargets } from '@modbuild/config'
import { type Diagnostic, fileNameOf } from '@modbuild/contract'
import { type ActionUse, missingActions } from '@modbuild/headless'
import { API_FILE } from '@modbuild/nwscript'
import { filesOf, openProject, type Setup } from '@modbuild/workspace'
import { inScriptContext } from './script-context.ts'

export interface MissingReport {
  readonly missing: readonly ActionUse[]
  readonly diagnostics: readonly Diagnostic[]
}

/** Lists the actions that the targets' scripts call and the test world lacks. It builds and runs nothing. */
export async function findMissing(setup: Setup, words: readonly string[]): Promise<MissingReport> {
  const opened = await openProject(setup)
  const selected = selectTargets(opened.config, words).targets
  const targets = opened.project.targets.filter(({ name }) => selected.includes(name))
  const sources = new Set(filesOf(opened, targets).flatMap((files) => files.sources))
  const scripts = [...sources].filter((path) => /\.nss$/i.test(path) && fileNameOf(path) !== API_FILE)
  let missing: readonly ActionUse[] = []
  const diagnostics = await inScriptContext(setup, undefined, [], ({ context, actions }): void => {
    missing = missingActions(context, scripts, actions)
    if (scripts.length === 0 || context.find(API_FILE) !== undefined) return
    const message = "The game's nwscript.nss was not found, so the list has only actions of the small built-in one."
    context.report({
      severity: 'warning',
      code: 'test/no-game-data',
      message,
      hint: 'Name the game with --game-data.',
      file: scripts[0],
    })
  })
  return { missing, diagnostics }
}
