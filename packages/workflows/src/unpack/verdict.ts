/** A moment at which a source and a resource agreed, by their hashes. */
export interface Base {
  /** Unknown if the source has been checked in another state since. */
  readonly source?: string
  readonly resource: string
  /** It is an earlier unpack of the file that is being unpacked now. */
  readonly isSameArchive?: boolean
}

/** Which of the two has moved on: only the archive, only the source, both, or there is no telling. */
export type Verdict = 'archive' | 'source' | 'both' | 'unknown'

/** The source and the resource must differ. The oldest of `bases` comes first. */
export function whoChanged(bases: readonly Base[], source: string, resource: string): Verdict {
  if (bases.length === 0) return 'unknown'
  const sourceAt = bases.findLastIndex((base) => base.source === source)
  const resourceAt = bases.findLastIndex((base) => base.resource === resource)
  if (sourceAt < 0) return resourceAt < 0 ? 'both' : 'source'
  // An archive that still holds what the source was before its last build is stale, not edited.
  return resourceAt > -1 && resourceAt < sourceAt && !bases[sourceAt].isSameArchive ? 'source' : 'archive'
}
