import { readFileSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import type { ComparedFile } from '@modbuild/contract'
import { formOf, type Gff, type GffForm, mergeGff, readSource, textOptions, writeGff } from '@modbuild/gff'
import fastGlob from 'fast-glob'
import { seeded } from '../seeded.ts'
import { editRandomly, meaningOf } from './random-edits.ts'

const OPTIONS = textOptions({ lenient: true })

/** Gives what went wrong with one set of random edits to a file, in the form that `path` says. */
export function faultsOfMerge(path: string, original: Gff, seed: number): string[] {
  const form: GffForm = formOf(path)
  const fileOf = (gff: Gff): ComparedFile => ({ path, bytes: writeGff(gff, form, OPTIONS) })
  const read = (bytes: Buffer): string[] => meaningOf(readSource(bytes, { form, options: OPTIONS }))
  const copies = editRandomly(original, seeded(seed))
  const [base, ours, theirs, both] = [original, copies.ours, copies.theirs, copies.both].map(fileOf)
  const wanted = read(both.bytes)
  const faults = [
    [ours, theirs],
    [theirs, ours],
  ].flatMap(([first, second]): string[] => {
    const { bytes, conflicts } = mergeGff([base, first, second], OPTIONS)
    if (conflicts.length > 0) return conflicts.map(({ name, text }): string => `${name}: ${text}`)
    return isDeepStrictEqual(read(bytes), wanted) ? [] : ['the result is not both sets of edits']
  })
  return mergeGff([base, ours, base], OPTIONS).bytes.equals(ours.bytes)
    ? faults
    : [...faults, 'a merge with no change has changed bytes']
}

export function tryRandomEdits(folders: readonly string[], { every }: { every: number }): void {
  const all = folders.flatMap((cwd: string) =>
    fastGlob.sync('**/*.{git,dlg}.{json,xml,nwnt}', { cwd, absolute: true }).sort(),
  )
  const paths = all.filter((_: string, at: number): boolean => at % every === 0)
  const failed = paths.filter((path: string, seed: number): boolean => {
    const faults = faultsOfMerge(
      path,
      readSource(readFileSync(path), { form: formOf(path), options: OPTIONS }),
      seed * 7919,
    )
    if (faults.length > 0) console.log([`${path}, with the seed ${seed * 7919}`, ...faults].join('\n    '))
    return faults.length > 0
  })
  const dialogs = paths.filter((path: string): boolean => path.includes('.dlg.')).length
  console.log(
    `${paths.length - dialogs} areas and ${dialogs} dialogs were merged in both orders, and ${failed.length} failed.`,
  )
  if (failed.length > 0) process.exitCode = 1
}
