// Git calls no driver for a file that both sides have changed alike. If each side places one object, that is true of the
// area's .gic, which then has one comment too few. A driver may change only its own file. So the driver of the .git
// works out the right .gic, and leaves it in git's folder for a hook to put in place.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { type ComparedFile, type Diagnostic, type MergeContext, unlessFaulty, type Versions } from '@modbuild/contract'
import { readSealed, removePath, replaceFile, statOf, writeSealed } from '@modbuild/files'
import { formOf, mergeGff, objectCounts, parseGffName, textOptions } from '@modbuild/gff'
import type { Reading } from '../diff/reading.ts'
import { sameText, withLineEndsOf } from '../unpack/line-ends.ts'
import { gitPath } from './commits.ts'

export const WAITING = 'modbuild-comments'

/** Holds the path of a .gic, that of its .git, what git will take for the .gic, and what is right. Contents are in base64. */
type Waiting = readonly [comments: string, objects: string, taken: string, right: string]

export function keepCommentsInStep(
  { setup: { root }, settings }: Reading,
  objects: Versions<ComparedFile>,
  versionsOf: NonNullable<MergeContext['versionsOf']>,
): void {
  const name = parseGffName(objects[1].path)
  const comments = name?.extension === 'git' ? versionsOf(name.resource.replace(/git$/, 'gic')) : undefined
  if (!comments) return
  const [{ bytes: base }, { bytes: ours, path }, { bytes: theirs }] = comments
  const taken = base.equals(ours) ? theirs : base.equals(theirs) || ours.equals(theirs) ? ours : undefined
  if (!taken || (base.equals(ours) && base.equals(theirs))) return
  const right = unlessFaulty(() => mergeGff(comments, textOptions({ ...settings, lenient: true }), objects))
  const store = gitPath(root, WAITING)
  if (!right || right.conflicts.length > 0 || right.bytes.equals(taken) || !store) return
  const earlier = readSealed<Waiting[]>(store) ?? []
  const entry: Waiting = [path, objects[1].path, taken.toString('base64'), right.bytes.toString('base64')]
  writeSealed(store, [...earlier.filter(([other]): boolean => other !== path), entry])
}

/** `top` is the top of the work tree. It changes only a .gic that is still as git left it, and whose .git fits the new one. */
export function applyWaitingComments(top: string): Diagnostic[] {
  const store = gitPath(top, WAITING)
  const waiting = (store && readSealed<Waiting[]>(store)) || []
  if (store) removePath(store)
  return waiting.flatMap(([file, objects, taken, right]: Waiting): Diagnostic | [] => {
    const [here, placed] = [file, objects].map((path) => statOf(resolve(top, path)) && readFileSync(resolve(top, path)))
    const bytes = Buffer.from(right, 'base64')
    if (!here || !placed || !sameText(here, Buffer.from(taken, 'base64'))) return []
    if (objectCounts(formOf(file), bytes) !== objectCounts(formOf(objects), placed)) return []
    replaceFile(resolve(top, file), withLineEndsOf(here, bytes))
    const message = `This file now has a comment for each object of the merged ${objects}.`
    return {
      severity: 'warning',
      code: 'merge/comments',
      message,
      hint: 'Git could not merge it by itself. Commit it.',
      file,
    }
  })
}
