import {
  compareText,
  type Diagnostic,
  duplicateSource,
  fileNameOf,
  nameMatcher,
  type Plugin,
  type Problem,
  type Target,
} from '@modbuild/contract'
import { type Resource, splitKey, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import type { Source, TargetScope } from '../tasks/scope.ts'

export interface Assembly {
  /** What goes into the output, sorted by name. */
  readonly resources: readonly Resource[]
  readonly diagnostics: readonly Diagnostic[]
}

/** A resource, with the source that gave it. */
interface Candidate {
  readonly resource: Resource
  readonly path: string
}

/** A toolset saves each compiled script beside its source. That is one resource in two states, and no duplicate. */
function isEarlierResult(copy: Candidate, built: Candidate, { inPlace, onDuplicate }: Target): boolean {
  // A nasher project keeps its compiled scripts elsewhere, so one among its sources is worth the usual warning.
  if (onDuplicate === 'first' && !inPlace) return false
  if (copy.resource.file === undefined || built.resource.file !== undefined) return false
  const stemOf = (path: string): string => (inPlace ? fileNameOf(path) : path.toLowerCase()).replace(/\.\w+$/, '')
  return stemOf(copy.path) === stemOf(built.path)
}

/** Gathers what a target's sources gave, one resource to a name, and says what is left out and why. */
export function assemble(
  scope: TargetScope,
  records: ReadonlyMap<TaskKey, TaskRecord>,
  plugins: readonly Plugin[],
): Assembly {
  const { target } = scope
  const diagnostics: Diagnostic[] = []
  const reportDuplicate = (name: string, winner: string, loser: string): void => {
    diagnostics.push(duplicateSource(name, winner, loser, target.onDuplicate === 'error'))
  }
  for (const { name, path } of scope.duplicates) reportDuplicate(name, (scope.sources.get(name) as Source).path, path)

  const isOmitted = nameMatcher(target.omit)
  const chosen = new Map<string, Candidate>()
  const makers = scope.targetTasks.map((key) => ({ key, name: '', path: splitKey(key).task }))
  for (const source of [...scope.sources.values(), ...makers]) {
    const folder = scope.formatTask === undefined ? '' : source.name.slice(0, source.name.lastIndexOf('/') + 1)
    for (const resource of records.get(source.key)?.resources ?? []) {
      if (isOmitted(resource.name)) continue
      const name = folder === '' ? resource.name : folder + fileNameOf(resource.name)
      const entry = { resource, path: source.path }
      const rival = chosen.get(name)
      // What was built from a source is fresher than a copy, such as an old `.ncs`.
      const wins = !rival || (rival.resource.file !== undefined && resource.file === undefined)
      if (wins) chosen.set(name, entry)
      if (!rival) continue
      const [winner, loser] = wins ? [entry, rival] : [rival, entry]
      if (!isEarlierResult(loser, winner, target)) reportDuplicate(name, winner.path, loser.path)
    }
  }

  const resources: Resource[] = []
  for (const name of [...chosen.keys()].sort()) {
    const { resource, path: file } = chosen.get(name) as Candidate
    const problem = checkName(scope.formatTask === undefined ? name : fileNameOf(name), scope, plugins)
    if (!problem) resources.push(resource)
    else if (target.onBadName === 'error') diagnostics.push({ ...problem, severity: 'error', file })
    else {
      const message = `${problem.message.replace(/\.$/, '')}. It is left out.`
      diagnostics.push({ ...problem, message, severity: 'warning', file })
    }
  }
  if (scope.formatTask === undefined) return { resources, diagnostics }
  const files = (records.get(scope.formatTask)?.resources ?? []).toSorted((a, b) => compareText(a.name, b.name))
  for (const [index, { name }] of files.entries()) {
    const problem = checkName(name, scope, [])
    if (problem) diagnostics.push({ ...problem, severity: 'error' })
    if (name === files[index + 1]?.name) reportDuplicate(name, target.name, target.name)
  }
  return { resources: files.filter(({ name }) => !checkName(name, scope, [])), diagnostics }
}

function checkName(name: string, scope: TargetScope, plugins: readonly Plugin[]): Problem | undefined {
  if (/[/\\:\0]|^\.*$/.test(name)) {
    return { code: 'resource/bad-name', message: `"${name}" is not a plain file name.` }
  }
  for (const plugin of plugins) {
    const problem = plugin.checkName?.(name, scope.settings)
    if (problem) return problem
  }
  return undefined
}
