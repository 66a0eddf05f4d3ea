import { type Location, nameMatcher } from '@modbuild/contract'
import { splitResourceName } from '@modbuild/games'
import { parseGffName, yamlBlueprintOf } from '@modbuild/gff'
import type { ScriptSettings } from '@modbuild/nwscript'
import type { TargetView } from '@modbuild/workspace'
import type { History } from './history.ts'
import type { Item } from './job.ts'
import { isPlainSource, type Placement, suffixOf } from './placement.ts'
import type { SourceFiles } from './source-files.ts'

export interface Plan {
  /** Any thread can unpack these. */
  readonly plain: Item[]
  /** These need the build's own tasks. */
  readonly built: Item[]
  /** These are blueprints in YAML, which need their parents and tables. */
  readonly blueprints: Item[]
  /** The resources that the build makes by itself, or that a rule throws away. */
  readonly passedOver: string[]
}

export interface PlanParts {
  readonly locations: ReadonlyMap<string, Location>
  readonly view: TargetView
  readonly files: SourceFiles
  readonly history: History
  readonly placement: Placement
  /** Says whether builds leave a resource out of the output. */
  isOmitted(name: string): boolean
  /** Whether a deleted source may come back in the form that it had. */
  readonly keepsForms: boolean
}

/** Says what is known of a resource and of the file that is its source, or will be. */
export function itemOf(parts: PlanParts, name: string, from: Location, path: string, hasSource: boolean): Item {
  const { files, history } = parts
  const bases = history.basesOf(name, path)
  const wasDeleted = !hasSource && history.wasDeleted(name)
  const missedChange = wasDeleted ? 'source' : history.missedChange(name, bases, () => files.read(path))
  return { name, from, path, bases, missedChange, isOmitted: parts.isOmitted(name) }
}

/** Finds each resource its source, old or new. */
export async function planUnpack(parts: PlanParts): Promise<Plan> {
  const { locations, view, history, placement, keepsForms } = parts
  const { sources, settings } = view.scope
  const isUncompiled = nameMatcher((settings.scripts as ScriptSettings | undefined)?.skip ?? [])
  const isCompiled = (name: string): boolean => {
    const { resref, extension } = splitResourceName(name)
    const script = `${resref}.nss`
    const hasScript = sources.has(script) || (locations.has(script) && placement.pathOf(script) !== undefined)
    return (extension === 'ncs' || extension === 'ndb') && hasScript && !isUncompiled(script)
  }
  const formerPath = (name: string): string | undefined => {
    const path = history.formerPath(name)
    const fits = path !== undefined && suffixOf(name, path) !== undefined && placement.isSourcePath(path)
    return fits && (keepsForms || !parseGffName(name)) ? path : undefined
  }

  const plan: Plan = { plain: [], built: [], blueprints: [], passedOver: [] }
  let generated: ReadonlySet<string> | undefined
  for (const [name, from] of locations) {
    const source = sources.get(name)
    let path = source?.path
    if (isCompiled(name)) path = undefined
    else if (!source) {
      generated ??= await view.generated()
      if (!generated.has(name)) path = formerPath(name) ?? placement.pathOf(name)
    }
    if (path === undefined) {
      plan.passedOver.push(name)
      continue
    }
    const item = itemOf(parts, name, from, path, source !== undefined)
    const claim = source ?? view.claim(path)
    const isPlain =
      (isPlainSource({ ...claim, path }) && claim.name === name) || (!source && suffixOf(name, path) === '')
    plan[!isPlain ? 'built' : yamlBlueprintOf(path) ? 'blueprints' : 'plain'].push(item)
  }
  return plan
}
