// Counts the calls of actions in scripts' text, and says how the test world would answer each.
import { readdirSync } from 'node:fs'
import { compareText, fileNameOf, groupBy, stemOf, type TaskContext } from '@modbuild/contract'
import { API_FILE, nameTokensIn, type Unit, unitOf } from '@modbuild/nwscript'
import { catalogOf } from './actions/catalog.ts'
import { scriptsFor } from './failures.ts'
import { folderFiles, TaskFiles } from './files.ts'
import { Scripts } from './scripts.ts'
import type { Actions } from './world.ts'

export interface ActionUse {
  readonly name: string
  /** `nwnx` is a function of NWNX whose result a script reads. */
  readonly status: 'modelled' | 'recorded' | 'missing' | 'nwnx'
  readonly calls: number
  /** The first call is here. */
  readonly file: string
  readonly line: number
}

const NWNX_RESULT = /^(NWNXPop|NWNX_GetReturnValue)/

/**
 * Lists the actions that these files call, with the most used first. With `followsIncludes`, it also looks into each
 * function that they reach in other files, such as the game's includes.
 */
function actionUses(scripts: Scripts, units: readonly Unit[], followsIncludes: boolean): ActionUse[] {
  const { modelled, recorded } = catalogOf(scripts.settings.game)
  const actions = new Set(Array.from(scripts.api.actions.values(), ({ name }) => name))
  const own = new Set(units)
  const all = new Set(units)
  for (const unit of followsIncludes ? all : []) {
    for (const { include } of unit.tree.sections) {
      const included = include && scripts.unit(include.key)
      if (included) all.add(included)
    }
  }
  const calls = [...all].flatMap((unit) =>
    nameTokensIn(unit).flatMap(({ name, start, end, role, declares, within }) =>
      role === 'function' && !declares ? { name, start, end, unit, caller: within?.name ?? '' } : [],
    ),
  )
  // The includes of NWNX wrap every function that it has, so even the mod's own copies count only where they are used.
  const isRoot = ({ unit, caller }: (typeof calls)[number]): boolean =>
    own.has(unit) && !(followsIncludes && caller.startsWith('NWNX_'))
  const others = groupBy(
    calls.filter((call) => !isRoot(call)),
    ({ caller }) => caller,
  )
  const reached = new Set(calls.filter(isRoot))
  for (const { name } of reached) {
    for (const call of others.get(name) ?? []) reached.add(call)
    others.delete(name)
  }
  const readers = new Set(calls.filter(({ name }) => NWNX_RESULT.test(name)).map(({ caller }) => caller))
  const statusOf = (name: string): ActionUse['status'] | undefined => {
    if (actions.has(name)) return modelled.has(name) ? 'modelled' : recorded.has(name) ? 'recorded' : 'missing'
    return readers.has(name) && !NWNX_RESULT.test(name) ? 'nwnx' : undefined
  }
  const uses = [...groupBy([...reached], ({ name }) => name)].flatMap(([name, [first, ...rest]]) => {
    const status = name.startsWith('Modbuild_') ? undefined : statusOf(name)
    return status
      ? { name, status, calls: rest.length + 1, file: first.unit.path, line: first.unit.position(first).line }
      : []
  })
  return uses.sort((a, b) => b.calls - a.calls || compareText(a.name, b.name))
}

/** Lists what tests of these scripts would have to supply. */
export function missingActions(context: TaskContext, paths: readonly string[], mocked: Actions): ActionUse[] {
  const scripts = scriptsFor(context, new TaskFiles(context))
  const units = paths.map((path) => unitOf(context.read(path), scripts.reading))
  return actionUses(scripts, units, true).filter(
    ({ name, status }) => (status === 'missing' || status === 'nwnx') && !Object.hasOwn(mocked, name),
  )
}

/** Counts the calls in the scripts of one folder, without a project. The other folders hold the game's scripts. */
export function actionUsesIn(folder: string, gameFolders: readonly string[]): ActionUse[] {
  const scripts = new Scripts(folderFiles({ folders: [folder, ...gameFolders] }), {})
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(fileNameOf)
  const units = names.flatMap(
    (name) => (name.endsWith('.nss') && name !== API_FILE && scripts.unit(stemOf(name))) || [],
  )
  return actionUses(scripts, [...new Set(units)], false)
}
