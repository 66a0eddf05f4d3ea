import {
  count,
  type Diagnostic,
  groupBy,
  hardenIf,
  hasErrors,
  InputError,
  isInputError,
  stemOf,
  unlessFaulty,
  usageError,
} from '@modbuild/contract'
import { parseGffName } from '@modbuild/gff'
import type { Setup } from '@modbuild/workspace'
import { fromFolder } from '../input-file.ts'
import { changeOf, type SourceChange, writeChanges } from '../source-changes.ts'
import type { Document, Operation, Outcome, Steps } from './document.ts'
import { type OpenedSource, visitDocuments } from './documents.ts'
import { pathOf, Selector } from './json-path.ts'
import { Labels } from './labels.ts'
import type { QueryRequest } from './query.ts'

export interface EditRequest extends Omit<QueryRequest, 'fields'> {
  readonly set?: string
  /** With `set`, a field that is missing is added with this type. */
  readonly type?: string
  readonly add?: number
  readonly multiply?: number
  readonly replace?: string
  readonly with?: string
  readonly append?: string
  readonly delete?: boolean
  readonly write?: boolean
}

export interface EditReport {
  readonly root: string
  readonly matched: number
  readonly changes: readonly (Outcome & { readonly file: string; readonly path: string })[]
  readonly written: readonly string[]
  readonly backup?: string
  readonly diagnostics: readonly Diagnostic[]
}

/** Changes values across GFF sources and tables. With `write`, it saves all the files or none. */
export async function edit(setup: Setup, request: EditRequest): Promise<EditReport> {
  const operation = operationOf(request)
  const selector = new Selector(request.path, request.where, request.type !== undefined || operation.kind === 'append')
  const labels = new Labels(request)
  const changes: EditReport['changes'][number][] = []
  const sources: SourceChange[] = []
  const [saved, edited] = [new Map<string, Buffer>(), [] as Pick<OpenedSource, 'file' | 'bytes' | 'settle'>[]]
  const passedOver: Diagnostic[] = []
  const followers: Follower[] = []
  let matched = 0
  const changeSource = async (opened: OpenedSource): Promise<void> => {
    const { file, bytes, document, readOnly } = opened
    labels.learn(document.data)
    const found = selector.select(document.data).map(({ steps }) => steps)
    matched += found.length
    const made = (operation.kind === 'delete' ? outermost(found) : found).flatMap((steps) => {
      const outcome = changeIn(document, steps, operation)
      return outcome ? { file, path: pathOf(steps), ...outcome } : []
    })
    if (made.length === 0) return
    if (readOnly !== undefined) {
      const message = `${made[0].path} is not changed here, because ${readOnly}.`
      return void passedOver.push({ severity: 'warning', code: 'edit/passed-over', message, file })
    }
    saved.set(file, await document.save())
    edited.push({ file, bytes, settle: opened.settle })
    for (const change of made) changes.push(change)
    const follower = operation.kind === 'delete' ? await withoutComments(opened, found) : undefined
    if (follower) followers.push(follower)
  }
  const visit = await visitDocuments(setup, request.files, changeSource, async (): Promise<void> => {
    for (const { file, bytes, settle } of edited) {
      const content = (await settle?.(saved)) ?? (saved.get(file) as Buffer)
      if (!settle || !content.equals(bytes)) sources.push(changeOf(file, bytes, content))
    }
  })
  for (const { source, gone } of followers.filter((one) => !sources.some(({ file }) => file === one.source.file))) {
    sources.push(source)
    for (const change of gone) changes.push(change)
  }
  const { root } = visit
  const diagnostics = hardenIf(setup.strict, [
    ...onceEach(visit.diagnostics),
    ...passedOver,
    ...labels.notes(selector.added),
  ])
  const backup =
    request.write && sources.length > 0 && !hasErrors(diagnostics)
      ? unlessFaulty(
          () => writeChanges(root, sources),
          (fault) => diagnostics.push(fault),
        )
      : undefined
  const written = backup === undefined ? [] : sources.map(({ file }) => file)
  return { root, matched, changes, written, backup, diagnostics: fromFolder(setup.root, root, diagnostics) }
}

interface Follower {
  readonly source: SourceChange
  readonly gone: EditReport['changes']
}

/** The toolset pairs the objects of an area with the comments in its `.gic` by position, so both must go. */
async function withoutComments(
  { file, document, companion }: OpenedSource,
  deleted: readonly Steps[],
): Promise<Follower | undefined> {
  const name = parseGffName(file)
  const objects =
    name?.extension === 'git' ? deleted.filter((steps) => steps.length === 2 && typeof steps[1] === 'number') : []
  const comments = name && objects.length > 0 ? await companion(`${stemOf(name.resource)}.gic`) : undefined
  if (!comments) return undefined
  const lengthIn = ({ data }: Document, list: string | number): unknown =>
    (data as Record<string, unknown[]>)[list]?.length
  const gone = objects
    .filter(([list]) => lengthIn(document, list) === lengthIn(comments.document, list))
    .map((steps) => ({
      file: comments.file,
      path: pathOf(steps),
      ...changeIn(comments.document, steps, { kind: 'delete' }),
    }))
  return gone.length > 0
    ? { source: changeOf(comments.file, comments.bytes, await comments.document.save()), gone }
    : undefined
}

/** A value that does not fit is refused by every file, in the same words. */
function onceEach(faults: readonly Diagnostic[]): Diagnostic[] {
  return Array.from(groupBy(faults, ({ message, line }) => `${line} ${message}`).values(), ([first, ...rest]) => {
    const others = `The same holds for ${count(rest.length, 'other file')}.`
    return rest.length === 0 ? first : { ...first, hint: `${first.hint ?? ''} ${others}`.trim() }
  })
}

function changeIn(document: Document, steps: Steps, operation: Operation): Outcome | undefined {
  try {
    return document.change(steps, operation)
  } catch (error) {
    if (!isInputError(error)) throw error
    throw new InputError(error.code, `${pathOf(steps)}: ${error.message}`, { hint: error.hint })
  }
}

/** What lies inside something that is deleted goes with it. */
function outermost(all: readonly Steps[]): Steps[] {
  const paths = new Set(all.map(pathOf))
  return all.filter((steps) => !steps.some((_, length) => paths.has(pathOf(steps.slice(0, length)))))
}

function operationOf(request: EditRequest): Operation {
  const { set, type, add, multiply, replace, append } = request
  if (type !== undefined && set === undefined) throw usageError('which-change', '--type goes with --set.')
  if ((replace === undefined) !== (request.with === undefined) || replace === '') {
    throw usageError('which-change', '--replace needs a text to look for, and --with the text to put in its place.')
  }
  if (request.delete) return { kind: 'delete' }
  if (append !== undefined) return { kind: 'append', item: append }
  if (set !== undefined) return { kind: 'set', type, valueFor: (): string => set }
  if (replace !== undefined) {
    const valueFor = (old: unknown): string | undefined =>
      typeof old === 'string' && old.includes(replace) ? old.split(replace).join(request.with) : undefined
    return { kind: 'set', valueFor }
  }
  if (add === undefined && multiply === undefined) {
    const hint = 'Give one of --set, --add, --multiply, --replace, --append and --delete.'
    throw usageError('which-change', 'Nothing says what to change.', hint)
  }
  const valueFor = (old: string | number | null, isWhole: boolean): string | undefined => {
    if (old === null) return undefined
    if (typeof old !== 'number') throw new InputError('edit/bad-change', `${JSON.stringify(old)} is not a number`)
    const result = old * (multiply ?? 1) + (add ?? 0)
    // The last digits of a double would show in 0.1 + 0.2.
    return String(isWhole ? Math.round(result) : Number(result.toPrecision(12)))
  }
  return { kind: 'set', valueFor }
}
