import type { Task, TaskContext } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import { isDamaged } from '../includes.ts'
import { stateNames } from '../names/facts.ts'
import type { ParameterTable } from '../names/parameters.ts'
import type { ScriptFunction } from '../names/scope.ts'
import { diagnosticAt, type OffsetDiagnostic } from '../offset-diagnostic.ts'
import { toReported } from '../plugin/report.ts'
import { readingOf } from '../plugin/task-compiler.ts'
import { Unit } from '../unit.ts'
import { Linter } from './linter.ts'

export interface EntryParameter {
  readonly type: string
  readonly name: string
  readonly isOptional: boolean
}

const linters = new WeakMap<Unit, Map<string, Linter>>()

export interface LintJob {
  readonly unit: Unit
  readonly includes: readonly Unit[]
  readonly api: Unit
  readonly parameters: ParameterTable | undefined
  /** Its input is a query, so SQLite is asked about each query only once, whatever else changes in its script. */
  readonly sqlTask: Task<string | null>
}

export function linterFor({ api, parameters }: Pick<LintJob, 'api' | 'parameters'>, game: string): Linter {
  const known = linters.get(api) ?? new Map<string, Linter>()
  const key = game + JSON.stringify(parameters)
  const linter = known.get(key) ?? new Linter(api, game, parameters)
  linters.set(api, known.set(key, linter))
  return linter
}

/** Reports the traps in one file, and states what it names. It gives the functions whose bodies that rests on. */
export async function lintFile(context: TaskContext, job: LintJob): Promise<readonly ScriptFunction[]> {
  const { unit } = job
  const { id, nameLimit } = gameProfile(context.setting<GameId>('game'))
  if (!data.games.includes(id)) return []
  const { problems, names, followed } = linterFor(job, id).lint(unit, job.includes)
  const report = (found: OffsetDiagnostic): void => {
    if (!isDamaged(unit, found)) context.report(toReported('lint', unit, found))
  }
  problems.forEach(report)
  for (const { meaning, name, span, isGuess } of names) {
    if (meaning === 'sql' && !isGuess) {
      const fault = await context.get(job.sqlTask, name)
      if (fault) report(diagnosticAt('warning', 'bad-sql', span, `SQLite refuses this query: ${fault}.`))
    } else if (meaning === 'json' && !isGuess) {
      const fault = (await import('./languages.ts')).jsonFault(name)
      if (fault) report(diagnosticAt('warning', 'bad-json', span, 'This text is not valid JSON.', fault))
    }
  }
  stateNames(context, unit, names, nameLimit)
  return followed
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
