import { isInputError, type ResourceLookup } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { blueprintIn, parseGffName, readSource, type SourceOptions } from '@modbuild/gff'
import type { TargetView } from '@modbuild/workspace'
import { lookupIn, sourceOptions } from '../lookups.ts'

/** Holds the new content of each source that an edit has changed. */
export type Saved = ReadonlyMap<string, Buffer>

/**
 * An edit that changes a parent and its variant alike need not touch the variant. This writes the variant's new values
 * into its old text again, now against the edited parent.
 */
export async function againstEditedParent(
  view: TargetView,
  { file, bytes }: { readonly file: string; readonly bytes: Buffer },
  source: SourceOptions,
  saved: Saved,
): Promise<Buffer> {
  const [edited, built] = [saved.get(file) as Buffer, lookupIn(view)]
  if (!blueprintIn(source.options).parentIn(bytes)) return edited
  const lookup: ResourceLookup = {
    ...built,
    async resource(name: string, isBeneath: boolean): ReturnType<ResourceLookup['resource']> {
      const [path, patch] = isBeneath ? [] : view.scope.sourcesOf(name)
      if (path === undefined || patch !== undefined || !parseGffName(path)) return built.resource(name, isBeneath)
      return { path, bytes: saved.get(path) ?? readLocation(view.scope.locate(path), path) }
    },
  }
  try {
    const options = await sourceOptions(lookup, file, bytes, source.options)
    return blueprintIn(options).update(bytes, readSource(edited, source), { ...source, options })
  } catch (error) {
    if (!isInputError(error)) throw error
    return edited
  }
}
