import type { TaskContext } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import { isDamaged } from '../includes.ts'
import { toReported } from '../plugin/report.ts'
import { readingOf } from '../plugin/task-compiler.ts'
import { Unit } from '../unit.ts'
import { Linter } from './linter.ts'

export interface EntryParameter {
  readonly type: string
  readonly name: string
  readonly isOptional: boolean
}

const linters = new WeakMap<Unit, Linter>()

/** Reports the traps in one file, and states which resources it names. */
export function lintFile(context: TaskContext, unit: Unit, api: Unit): void {
  const { id, nameLimit } = gameProfile(context.setting<GameId>('game'))
  if (!data.games.includes(id)) return
  const linter = linters.get(api) ?? new Linter(api, id)
  linters.set(api, linter)
  const { problems, resources } = linter.lint(unit)
  const file = unit.path
  for (const found of problems) if (!isDamaged(unit, found)) context.report(toReported('lint', unit, found))
  const named = new Set<string>()
  for (const { resref, extension, span } of resources) {
    // The game cuts a longer name short, and scripts do rely on that.
    const name = `${resref.slice(0, nameLimit).toLowerCase()}.${extension}`
    if (!named.has(name)) context.refer({ kind: 'resource', name, file, ...unit.position(span) })
    named.add(name)
  }
}

/** Gives the parameters of a script's `main`, or `null` if it has no `main` that can be read. */
export function runParameters(context: TaskContext, path: string): EntryParameter[] | null {
  const { functions } = new Unit(path, context.read(path).bytes, readingOf(context))
  const main = functions.find(({ id, body, isDamaged }) => id.name.text === 'main' && body && !isDamaged)
  if (!main) return null
  return main.parameters.map(({ type, id, value }) => ({
    type: type.name.text,
    name: id.name.text,
    isOptional: !!value,
  }))
}
