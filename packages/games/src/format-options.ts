import { type Diagnostic, isInputError, throwIfError } from '@modbuild/contract'
import type { GameId } from './profile.ts'

export interface FormatOptions {
  /** NWN:EE unless given. */
  readonly game?: GameId
  /** The mod's code page, such as `windows-1251`. The game's usual one unless given. */
  readonly encoding?: string
  /** Receives the warnings, and any errors besides the one that is thrown. */
  warn?(diagnostic: Diagnostic): void
}

/** Codecs know no file, so the name that the caller gave goes into an error here. */
export function blame(fileName: string): (error: unknown) => never {
  return (error: unknown): never => {
    throw isInputError(error) ? Object.assign(error, { file: error.file ?? fileName }) : error
  }
}

export function inFile<Value>(fileName: string, work: () => Value): Value {
  try {
    return work()
  } catch (error) {
    return blame(fileName)(error)
  }
}

/** For codecs that go on after an error, where the caller gets a value or nothing. */
export function stopAtError({ warn }: Pick<FormatOptions, 'warn'>): (diagnostic: Diagnostic) => void {
  return (diagnostic: Diagnostic): void => {
    throwIfError(diagnostic)
    warn?.(diagnostic)
  }
}
