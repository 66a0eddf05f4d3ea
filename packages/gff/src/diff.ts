import { sameTree } from '@modbuild/changes'
import { InputError } from '@modbuild/contract'
import { gffTree } from './changes/tree.ts'
import { convertForm, readGff } from './convert.ts'
import type { Gff } from './model.ts'
import type { TextOptions } from './options.ts'
import { isGff4 } from './v4/model.ts'
import { readGff4 } from './v4/reader.ts'
import { writeGff4 } from './v4/writer.ts'

/** Says whether two files mean the same. The order of fields, and of a localised string's texts, is ignored. */
export function gffTreesEqual(a: Gff, b: Gff): boolean {
  return sameTree(gffTree(a), gffTree(b))
}

/**
 * Says whether two binary files hold the same values, however they are laid out. With `nasherDecimals`, what nasher
 * would not write is not compared. JSON sorts fields, so it serves as the form that equal files share.
 */
export function sameValues(a: Buffer, b: Buffer, options: TextOptions): boolean {
  if (a.equals(b)) return true
  if (isGff4(a) || isGff4(b)) return isGff4(a) && isGff4(b) && writeGff4(readGff4(a)).equals(writeGff4(readGff4(b)))
  try {
    return convertForm(a, 'binary', 'json', options).equals(convertForm(b, 'binary', 'json', options))
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'gff/cannot-hold') throw error
    return gffTreesEqual(readGff(a), readGff(b))
  }
}
