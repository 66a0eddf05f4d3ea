import {
  type LocateRequest,
  type MentionPlace,
  type Scanner,
  type SourceFile,
  type TaskContext,
  unlessFaulty,
} from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { fieldSchemaOf, type Gff, readBinary, type StructSchema } from '@modbuild/gff'
import { FLAW, isStructureKind } from './kinds.ts'
import { type Found, hasRightType, review, wrongType } from './review.ts'
import { surveyInPlace, surveyTree } from './survey.ts'

/** Tools give this type to a file of no particular kind, so such a file is held to no schema. */
const NO_TYPE = 'GFF '
/** One fault is often in every item of a list, and the first few say all that there is to say. */
const MOST_FLAWS = 25

export function reviewTree({ fileType, root }: Gff, resource: string): Found[] {
  if (fileType === NO_TYPE) return []
  if (!hasRightType(fileType, resource)) return [wrongType(fileType, resource)]
  return review(resource, surveyTree(root, fieldSchemaOf(resource) as StructSchema), root)
}

/** Nearly every file has no fault, and needs no tree. */
function reviewBinary(bytes: Uint8Array, resource: string): Found[] {
  const fileType = String.fromCharCode(bytes[0], bytes[1], bytes[2], bytes[3])
  if (fileType === NO_TYPE) return []
  const survey = hasRightType(fileType, resource) && surveyInPlace(bytes, fieldSchemaOf(resource) as StructSchema)
  const quick = survey && review(resource, survey)
  if (quick && !quick.some(({ kind }) => kind === FLAW)) return quick
  // The task that builds a damaged file reports that.
  return unlessFaulty(() => reviewTree(readBinary(bytes), resource)) ?? []
}

/** Holds the GFF files of Neverwinter Nights to their schemas and to each other. */
export const structureScanner: Scanner = {
  accepts: (resource: string): boolean => fieldSchemaOf(resource) !== undefined,
  scan(bytes: Uint8Array, resource: string, context: Pick<TaskContext, 'setting'>): Map<string, Set<string>> {
    const byKind = new Map<string, Set<string>>()
    if (!profileOf({ game: context.setting('game') }).features.nwnRules) return byKind
    for (const { kind, name } of reviewBinary(bytes, resource)) {
      const names = byKind.get(kind) ?? new Set()
      if (kind !== FLAW || names.size < MOST_FLAWS) byKind.set(kind, names.add(name))
    }
    return byKind
  },
  locate: async (source: SourceFile, request: LocateRequest): Promise<MentionPlace[][]> =>
    request.wanted.some(([kind]) => isStructureKind(kind))
      ? (await import('./locate.ts')).locateStructure(source, request)
      : [],
}
