import type { Worker } from 'node:worker_threads'
import type { Comparer } from './change.ts'
import type { Diagnostic } from './diagnostic.ts'
import type { Merger } from './merge.ts'
import type { Location } from './plugin.ts'
import type { Json } from './project.ts'
import type { Wording } from './wording.ts'

/** What `inspect` prints, as JSON. */
export type Facts = { readonly [key: string]: Json | undefined }

export interface FormatContext {
  readonly game?: string
  readonly encoding?: string
  /** Read what nasher's tools read, with warnings in place of errors. */
  readonly lenient?: boolean
  readonly sound?: SoundRequest
  /** Opens the files beside the input, and then the game's data, which is read as that of this game. */
  nearby?(game: string): NearbyFiles
  /** Looks into the project that the file belongs to. If there is none, it looks beside the file and into the game. */
  readonly lookup?: ResourceLookup
  warn(diagnostic: Diagnostic): void
}

/** Finds what a source builds on. */
export interface ResourceLookup {
  /** The path's ending says which form the bytes have. With `isBeneath`, it passes over the mod's own source. */
  resource(name: string, isBeneath: boolean): Promise<{ readonly path: string; readonly bytes: Buffer } | undefined>
  /** Gives the label of each row of a table such as `baseitems.2da`. A row that has none has an empty one. */
  rowLabels(table: string): Promise<readonly string[] | undefined>
}

export interface NearbyFiles {
  names(): Iterable<string>
  read(name: string): { readonly path: string; readonly bytes: Buffer } | undefined
}

/** What the user has asked of the conversion of a sound. */
export interface SoundRequest {
  /** Chooses a sound in a bank. */
  readonly id?: number
  readonly mono?: boolean
  readonly bitRate?: number
  /** The absolute paths of Wwise codebooks. This may load the config, so call it only when they are needed. */
  codebooks?(): Promise<readonly string[]>
  /** Starts a thread that decodes sounds. */
  readonly startThread?: () => Worker
}

export type Converter = (bytes: Buffer, context: FormatContext) => Uint8Array | Promise<Uint8Array>

/** Converts a file that need not fit in memory. */
export interface StreamingConverter {
  stream(path: string, out: ByteSink, context: FormatContext): Promise<void>
}

export interface ByteSink {
  write(bytes: Uint8Array): void
  /** Replaces bytes that were written earlier, such as a header whose size was not yet known. */
  overwrite(position: number, bytes: Uint8Array): void
}

/**
 * Teaches `convert`, `diff`, `inspect`, `unpack` and the bundlers a family of files. File names are given in lower case and
 * without their folders.
 */
export interface Format {
  hasName(fileName: string): boolean
  /** `head` holds the file's first 32 bytes, one to a character. A signature counts before any name. */
  hasSignature?(head: string): boolean
  /** Says what a file holds, for `inspect`. The bytes are read when they are first asked for. */
  describe?(file: { readonly path: string; readonly bytes: Buffer }, context: FormatContext): Facts | Promise<Facts>
  /** Lists the members of an archive, for `unpack` and `init --from`. The path is absolute. `game` is the one that the user has named. */
  openArchive?(path: string, game?: string): OpenedArchive
  /** Gives the converter between two files, if it has one. */
  converter?(from: string, to: string): Converter | StreamingConverter | undefined
  /** The conversions that it has, in a few words, for the message when none fits. */
  readonly conversions?: string
  /** Gives what compares two files, if both are of this format. */
  comparer?(base: string, edited: string): Comparer | Promise<Comparer> | undefined
  /** Gives the words in which `diff` and `merge` speak of a file that its comparer takes. */
  wording?(fileName: string): Wording | Promise<Wording> | undefined
  /** Gives what merges the versions of a file, for `merge`. */
  merger?(fileName: string): Merger | Promise<Merger> | undefined
  /** Gives a file that `unpack` has converted the comments of the source that it will replace. */
  keepNotes?(source: Buffer, converted: Buffer, fileName: string, context: FormatContext): Promise<KeptNotes>
  readonly data?: DataImport
}

export interface OpenedArchive {
  /** The names are in lower case, and safe as file names. */
  readonly members: readonly { readonly name: string; readonly location: Location }[]
  /** This is the game that has archives like this one, if the archive tells. */
  readonly game?: string
  /** The archive is itself a resource, which a build makes of a folder of its name. So it is no target's output. */
  readonly isResource?: boolean
}

export interface KeptNotes {
  readonly bytes: Uint8Array
  /** Describes each kind of note that could not be kept. */
  readonly lost: readonly string[]
}

/** Lets a program that is built with Vite, Rollup or esbuild import a format's files as data. */
export interface DataImport {
  /** How the names of those files end, as in `.utc.xml`. */
  readonly endings: readonly string[]
  /** A source of the mod is normally read in its built form. Set this to read the source itself. */
  readonly readsSource?: boolean
  /** Gives the default export of the imported module. It must be JSON. */
  read(bytes: Buffer, fileName: string, context: FormatContext): object | Promise<object>
}

/** The endings of resources with these extensions, and of their sources in these forms. */
export function endingsOf(extensions: readonly string[], forms: readonly string[]): string[] {
  return extensions.flatMap((extension) => [`.${extension}`, ...forms.map((form) => `.${extension}.${form}`)])
}

export function findConverter(
  formats: readonly Format[],
  from: string,
  to: string,
): Converter | StreamingConverter | undefined {
  return formats.map((format) => format.converter?.(from, to)).find(Boolean)
}
