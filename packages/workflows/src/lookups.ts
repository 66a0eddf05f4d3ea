// How commands find the parents and the tables that a blueprint in YAML builds on.
import { dirname } from 'node:path'
import { findConfig } from '@modbuild/config'
import { isConfigError, memoize, type NearbyFiles, once, type ResourceLookup } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { DEFAULT_GAME } from '@modbuild/games'
import { lookupOfTask, openBlueprint, type TextOptions, yamlBlueprintOf } from '@modbuild/gff'
import { rowLabels } from '@modbuild/twoda'
import { filesOf, mainTarget, type Setup, type TargetView, withWorkspace } from '@modbuild/workspace'

type Found = Awaited<ReturnType<ResourceLookup['resource']>>

const TEXT_ENDINGS = ['.yaml', '.yml', '.json', '.xml', '.nwnt']

const lookups = new WeakMap<TargetView, ResourceLookup>()

/** Finds things as a build of the target would. A view builds each source once, even if that is written later. */
export function lookupIn(view: TargetView): ResourceLookup {
  const lookup: ResourceLookup = lookups.get(view) ?? {
    resource: (name: string, isBeneath: boolean) => view.ask((task) => lookupOfTask(task).resource(name, isBeneath)),
    rowLabels: memoize((table: string) => view.ask((task) => lookupOfTask(task).rowLabels(table))),
  }
  lookups.set(view, lookup)
  return lookup
}

/** Gives the options that read and rewrite a GFF source of any form. A new source has no `bytes`. */
export async function sourceOptions(
  lookup: ResourceLookup | undefined,
  path: string,
  bytes: Buffer | undefined,
  options: TextOptions,
): Promise<TextOptions> {
  const resource = yamlBlueprintOf(path)
  return resource === undefined ? options : openBlueprint({ resource, bytes, willWrite: true }, options, lookup)
}

/** Looks into the project of the file at this absolute path, or else that of the working folder, and then nearby. */
export function lookupNear(setup: Setup, path: string, nearbyFiles: (game: string) => NearbyFiles): ResourceLookup {
  const game = setup.game ?? DEFAULT_GAME
  const nearby = once((): NearbyFiles => nearbyFiles(game))
  const project = once(() => viewOf(setup, path).then((view) => view && lookupIn(view)))
  const beside = (name: string, isBeneath: boolean): Found => {
    if (!isBeneath) return [...TEXT_ENDINGS, ''].flatMap((ending: string) => nearby().read(name + ending) ?? [])[0]
    // A file of this name beside the source is what was made of it.
    const found = nearby().read(name)
    return found && dirname(found.path) !== dirname(path) ? found : undefined
  }
  return {
    resource: async (name: string, isBeneath: boolean): Promise<Found> =>
      (await (await project())?.resource(name, isBeneath)) ?? beside(name, isBeneath),
    async rowLabels(table: string): Promise<readonly string[] | undefined> {
      const labels = await (await project())?.rowLabels(table)
      const file = labels || !table.endsWith('.2da') ? undefined : nearby().read(table)
      return file ? rowLabels(file.bytes, table, { game }) : labels
    },
  }
}

/** A command that needs no project must work beside a broken one. */
async function viewOf(setup: Setup, path: string): Promise<TargetView | undefined> {
  const config = findConfig(dirname(path)) ?? findConfig(setup.root)
  if (config === undefined) return undefined
  try {
    return await withWorkspace({ ...setup, root: dirname(config) }, (workspace): Promise<TargetView> => {
      const { opened, root } = workspace
      const owner = filesOf(opened).find(({ sources }) => sources.includes(projectPath(root, path)))
      return workspace.view(owner?.target ?? mainTarget(opened.project.targets).name)
    })
  } catch (error) {
    if (!isConfigError(error)) throw error
    return undefined
  }
}
