import {
  type Diagnostic,
  extensionOf,
  InputError,
  nearest,
  type ResourceLookup,
  stemOf,
  suggesting,
  type TaskContext,
  unlessFaulty,
} from '@modbuild/contract'
import { inFile, NameLookup } from '@modbuild/games'
import { convertForm } from '../convert.ts'
import { yamlBlueprintOf } from '../names.ts'
import { type GffSettings, type TextOptions, textOptions } from '../options.ts'
import { factionNames } from '../palettes/tasks.ts'
import { checkAncestry, noParent, openBlueprint } from './blueprint.ts'
import { type Parent, parentOf, parseBlueprint } from './document.ts'
import { FACTIONS } from './shapes.ts'
import { parentName } from './tasks.ts'

/** Finds resources as the build makes them. */
export function lookupOfTask(context: TaskContext): ResourceLookup {
  return {
    async resource(name: string, beneath: boolean): ReturnType<ResourceLookup['resource']> {
      const path = context.find(name, { beneath })
      if (path === undefined) return undefined
      const built = await context.resource(name, { beneath })
      if (built) return { path: name, bytes: built.bytes }
      throw new InputError('gff/bad-parent', `The blueprint that this one extends, ${path}, has an error`)
    },
    rowLabels: (table: string): Promise<string[] | undefined> =>
      context.get<string[]>(table === FACTIONS ? factionNames : 'twoda/row-labels', table),
  }
}

/** Gives the resource that a source extends. A fault in the source is left to the task that builds it. */
export function readParent(context: TaskContext, path: string): string | undefined {
  return unlessFaulty(() => parentOf(parseBlueprint(context.read(path).bytes), yamlBlueprintOf(path) as string))
    ?.resource
}

/** Tasks that waited for each other would fail with no place, so the line of ancestors is followed before any is built. */
async function checkParent(context: TaskContext, resource: string, parent: Parent): Promise<void> {
  const beneath = parent.resource === resource
  if (context.find(parent.resource, { beneath }) === undefined) {
    const others = context.list(extensionOf(resource).slice(1)).filter((name: string): boolean => name !== resource)
    throw noParent(parent, suggesting(stemOf(parent.resource), nearest(stemOf(parent.resource), others.map(stemOf))))
  }
  const line = [resource]
  for (let next: string | undefined = parent.resource; next !== undefined && next !== line.at(-1); ) {
    line.push(next)
    checkAncestry(line, parent)
    const path: string | undefined = context.sources(next).find(yamlBlueprintOf)
    next = path && (await context.get(parentName, path))
  }
}

/** Gives the options that read the source at `path`. */
export function openSource(context: TaskContext, path: string, options: TextOptions): Promise<TextOptions> {
  return inFile(path, async (): Promise<TextOptions> => {
    const [{ bytes }, resource] = [context.read(path), yamlBlueprintOf(path) as string]
    const parent = parentOf(parseBlueprint(bytes), resource)
    if (parent) {
      await checkParent(context, resource, parent)
      context.refer({ kind: 'resource', name: parent.resource, severity: 'off', file: path, ...parent.place })
    }
    return openBlueprint({ resource, bytes }, options, lookupOfTask(context))
  })
}

export async function buildBlueprint(context: TaskContext, path: string, settings: GffSettings): Promise<void> {
  const options = await openSource(context, path, textOptions(settings))
  const lookup = new NameLookup(context)
  const listener = { warn: (finding: Diagnostic): void => context.report(finding), resolve: lookup.resolve }
  const built = convertForm(context.read(path).bytes, 'yaml', 'binary', options, listener)
  if (lookup.isComplete) context.emit(yamlBlueprintOf(path) as string, built)
}
