import { unlessFaulty } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { blueprintIn, convertForm, readGff, sameValues, textOptions } from '@modbuild/gff'
import type { TargetView } from '@modbuild/workspace'
import { lookupIn, sourceOptions } from '../lookups.ts'
import { lockedResolver } from '../named-numbers.ts'
import type { History } from './history.ts'
import type { Item, Job, Outcome } from './job.ts'
import { failure, type Reconciler } from './reconcile.ts'
import { untranslated } from './translations.ts'

/** Gives what a blueprint's source would be if it held this resource. */
export async function blueprintAsSource(
  { path }: Item,
  resource: Buffer,
  source: Buffer,
  view: TargetView,
  job: Job,
): Promise<Buffer> {
  const options = await sourceOptions(lookupIn(view), path, source, textOptions(job.gff))
  const resolve = lockedResolver(view)
  const plain = untranslated(job, resource, convertForm(source, 'yaml', 'binary', options, { resolve }))
  return blueprintIn(options).update(source, readGff(plain), { options, resolve })
}

/**
 * Unpacks blueprints into YAML. This must come before any other source is written, because a variant is held against
 * its parent as that was. So the variant goes on inheriting what the toolset has changed in the parent.
 */
export async function reconcileBlueprints(
  items: readonly Item[],
  view: TargetView,
  reconciler: Reconciler,
  history: History,
  job: Job,
): Promise<Outcome[]> {
  const [plain, lookup, resolve] = [textOptions(job.gff), lookupIn(view), lockedResolver(view)]
  const prepare = async (item: Item): Promise<() => Outcome> => {
    const [resource, source] = [readLocation(item.from, item.name), reconciler.files.read(item.path)]
    const known = source && reconciler.agreed(item, resource, source)
    if (known) return (): Outcome => known
    const options = await sourceOptions(lookup, item.path, source, plain)
    return (): Outcome => {
      if (!source)
        return reconciler.create(item, resource, () =>
          convertForm(untranslated(job, resource), 'binary', 'yaml', options),
        )
      const own = convertForm(source, 'yaml', 'binary', options, { resolve })
      const theirs = untranslated(job, resource, own)
      const isSame = unlessFaulty(() => sameValues(own, theirs, options))
      const revision = isSame ? 'unchanged' : blueprintIn(options).update(source, readGff(theirs), { options, resolve })
      // A source whose parent has changed since the build has changed too, and so must be merged.
      const [start] = isSame ? [] : history.startingPoints(item.name, item.bases)
      const hasMoved =
        start !== undefined && unlessFaulty(() => sameValues(own, untranslated(job, start, own), options)) === false
      const missedChange = item.missedChange ?? (hasMoved ? 'both' : undefined)
      return reconciler.settle({ ...item, missedChange }, resource, source, revision)
    }
  }
  const steps: (() => Outcome)[] = []
  for (const item of items) steps.push(await prepare(item).catch((error: unknown) => () => failure(item, error)))
  return steps.map((step: () => Outcome, index: number): Outcome => {
    try {
      return step()
    } catch (error) {
      return failure(items[index], error)
    }
  })
}
