// What a script's bytes depend on besides its sources, for a build and for the library alike.
import type { Diagnostic } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { dialectOf } from '../dialects/dialect.ts'
import type { Expansion } from '../includes.ts'
import { diagnosticAt } from '../offset-diagnostic.ts'
import type { Reading, Unit } from '../unit.ts'
import { toReported } from './report.ts'

export const WRONG_API: Diagnostic = {
  severity: 'warning',
  code: 'nss/wrong-api',
  message: "This was compiled against the built-in actions of NWN:EE, and this game's differ.",
  hint: "Point at the game's own nwscript.nss with --game-data.",
}

export function readingFor(game: GameId | undefined, encoding: string | undefined, convertsUtf8 = false): Reading {
  return {
    encoding: encoding ?? gameProfile(game).defaultEncoding,
    convertsUtf8,
    oldStrings: dialectOf(game).oldStrings,
  }
}

export function usesTime(unit: Unit): boolean {
  return unit.tree.timeUse !== undefined
}

/** The clock is never read, as a build must give the same bytes every time. Only scripts that ask depend on the date. */
export function timeFor(
  script: Expansion,
  sourceDate: () => number | undefined,
  report: (diagnostic: Diagnostic) => void,
): Date | undefined {
  const unit = [...script.names.keys()].find(usesTime)
  if (!unit?.tree.timeUse) return undefined
  const seconds = sourceDate()
  if (seconds !== undefined) return new Date(seconds * 1000)
  const message = '__DATE__ and __TIME__ give the start of 1970, so that the build can be reproduced.'
  const hint = 'Set SOURCE_DATE_EPOCH to a time in seconds, such as that of the last commit: git log -1 --format=%ct'
  report(toReported('nss', unit, diagnosticAt('warning', 'no-date', unit.tree.timeUse, message, hint)))
  return undefined
}
