import { type Diagnostic, isInputError, throwIfError } from '@modbuild/contract'
import { type Encoding, getEncoding } from '@modbuild/io'
import { type GameId, gameProfile } from './profile.ts'

export interface FormatOptions {
  /** The default is NWN:EE. */
  readonly game?: GameId
  /** This is the mod's code page, such as `windows-1251`. The default is the game's usual one. */
  readonly encoding?: string
  /** Receives the warnings, and any errors besides the one that is thrown. */
  warn?(diagnostic: Diagnostic): void
}

export interface ModEncodings {
  /** This is the mod's own code page, or else the game's usual one. */
  readonly encoding: Encoding
  /** A file that should be UTF-8, but is not, is read in this code page. */
  readonly fallback: Encoding
  /** Takes a gendered id: the language times two, plus one if it is feminine. */
  languageEncoding(language: number): Encoding
}

export function modEncodings({ game, encoding }: FormatOptions): ModEncodings {
  const profile = gameProfile(game)
  const own = getEncoding(encoding ?? profile.defaultEncoding)
  return {
    encoding: own,
    fallback: own.name === 'utf-8' ? getEncoding(profile.fallbackEncoding ?? 'windows-1252') : own,
    languageEncoding(language: number): Encoding {
      const name = profile.languageEncodings.get(language >>> 1)
      return name === undefined || name === profile.defaultEncoding ? own : getEncoding(name)
    },
  }
}

/** Codecs know no file, so the name that the caller gave goes into an error here. */
export function blame(fileName: string): (error: unknown) => never {
  return (error: unknown): never => {
    throw isInputError(error) ? Object.assign(error, { file: error.file ?? fileName }) : error
  }
}

/** Names the file in any input error that `work` throws, or that its promise rejects with. */
export function inFile<Value>(fileName: string, work: () => Value): Value {
  try {
    const value = work()
    return value instanceof Promise ? (value.catch(blame(fileName)) as Value) : value
  } catch (error) {
    return blame(fileName)(error)
  }
}

/** Makes a listener that throws the first error, for codecs that would otherwise go on after one. */
export function stopAtError({ warn }: Pick<FormatOptions, 'warn'>): (diagnostic: Diagnostic) => void {
  return (diagnostic: Diagnostic): void => {
    throwIfError(diagnostic)
    warn?.(diagnostic)
  }
}
