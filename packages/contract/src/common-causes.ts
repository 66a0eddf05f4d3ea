// One cause can give a finding in each file of a mod, and thousands of them would bury its real faults.
import type { Diagnostic } from './diagnostic.ts'
import { groupBy } from './group-by.ts'
import { count } from './printable.ts'

export const LFS_POINTER = 'source/lfs-pointer'

/** So few unknown names, in so few places, may well be typing mistakes. Each is then shown where it is. */
const FEW = { names: 3, places: 10 }
const MOST_RELATED = 5

/** Puts one error in place of all the findings that have one cause. It stands at the first of them. */
export function foldCommonCauses(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return foldMissingGameData(foldLfsPointers(diagnostics))
}

function foldLfsPointers(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  const isPointer = ({ code }: Diagnostic): boolean => code === LFS_POINTER
  const [first, ...others] = diagnostics.filter(isPointer)
  if (others.length === 0) return diagnostics
  const folded: Diagnostic = {
    ...first,
    message: `This file and ${count(others.length, 'other')} are Git LFS pointers, and not the files that they stand for.`,
    related: others.slice(0, MOST_RELATED).map(({ file }) => ({ file, message: 'This is a pointer too.' })),
  }
  return diagnostics.flatMap((one) => (one === first ? folded : isPointer(one) ? [] : one))
}

function foldMissingGameData(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const lacking = diagnostics.filter(({ fromGame }) => fromGame !== undefined)
  const byName = groupBy(lacking, ({ fromGame }) => fromGame)
  const first = lacking.find(({ severity }) => severity === 'error')
  if (!first || (byName.size <= FEW.names && lacking.length <= FEW.places)) return [...diagnostics]
  const { file, line, column, length, frame, fromGame: name } = first
  byName.delete(name)
  const subject = byName.size > 0 ? `"${name}" and ${count(byName.size, 'other name')} are` : `"${name}" is`
  const folded: Diagnostic = {
    severity: 'error',
    code: 'game/data-needed',
    message: `Game data is missing, and without it ${subject} unknown, in ${lacking.length} places.`,
    hint:
      'Point at the game or a dedicated server with --game-data, or with "gameData" in the config. ' +
      '"modbuild doctor" shows what was found. Any name that is still unknown then is reported at its own place.',
    ...{ file, line, column, length, frame },
    related: [...byName.values()]
      .slice(0, MOST_RELATED)
      .map(([{ file, line, column, length, message }]) => ({ file, line, column, length, message })),
  }
  return diagnostics.flatMap((one) => (one === first ? folded : one.fromGame === undefined ? one : []))
}
