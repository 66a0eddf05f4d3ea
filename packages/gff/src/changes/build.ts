import { apply, conflictDiagnostic, fileToPatch } from '@modbuild/changes'
import { chooseSource, type Diagnostic, DiagnosticList, type Place, type TaskContext } from '@modbuild/contract'
import { NameLookup } from '@modbuild/games'
import { writeGff } from '../convert.ts'
import type { GffField } from '../model.ts'
import { updateModuleInfo } from '../module-info.ts'
import { MODULE_INFO, patchedResource, yamlBlueprintOf } from '../names.ts'
import { type GffSettings, textOptions } from '../options.ts'
import { fillPalette } from '../palettes/build.ts'
import { PALETTES } from '../palettes/kinds.ts'
import { rebuildsPalettes } from '../palettes/tasks.ts'
import type { ReadListener } from '../text/value-reader.ts'
import { changesOfPatch, readVersion3 } from './comparer.ts'
import { gffOf, gffTree } from './tree.ts'

/** Builds a resource from its patches, and from the target's own source for it or else the file beneath. */
export async function buildPatched(context: TaskContext, resource: string, settings: GffSettings): Promise<void> {
  const isPatch = (path: string): boolean => patchedResource(path) !== undefined
  const paths = context.sources(resource)
  const patches = paths.filter(isPatch)
  const findings = new DiagnosticList((finding: Diagnostic): void => context.report(finding))
  const own = chooseSource(
    context,
    resource,
    paths.filter((path) => !isPatch(path)),
    (): boolean => false,
  )
  const file =
    own === undefined ? await fileToPatch(context, resource, patches[0], 'gff/no-base', findings) : context.read(own)
  if (!file) return

  const [options, lookup, places] = [textOptions(settings), new NameLookup(context), new Map<GffField, Place>()]
  const ofSource: ReadListener = {
    places: resource === MODULE_INFO ? places : undefined,
    warn: (finding: Diagnostic): void => findings.add({ ...finding, file: own }),
    resolve: (name, place): number => lookup.resolve(name, { ...place, file: own }),
  }
  // What a used target has built is binary, whatever form its source has.
  const reading =
    own && yamlBlueprintOf(own)
      ? await (await import('../blueprint/build.ts')).openSource(context, own, options)
      : options
  const whole = readVersion3({ path: own ?? resource, bytes: file.bytes }, reading, ofSource)
  const base = gffTree(whole, { text: options })
  const listener = { warn: (finding: Diagnostic): void => findings.add(finding), resolve: lookup.resolve }
  const changes = patches.flatMap((path: string) => changesOfPatch(context.read(path), base, options, listener))
  const { tree, conflicts } = apply(base, changes)
  for (const conflict of conflicts) findings.add(conflictDiagnostic('gff/conflict', conflict))
  if (findings.hasErrors || !lookup.isComplete) return
  const gff = gffOf(tree)
  const placeOf = (field?: GffField): Place => ({ file: own ?? patches[0], ...(field && places.get(field)) })
  if (resource === MODULE_INFO) updateModuleInfo(context, gff.root, settings, placeOf)
  if (PALETTES.has(resource) && rebuildsPalettes(context)) await fillPalette(context, gff.root, resource, paths[0])
  context.emit(resource, writeGff(gff))
}
