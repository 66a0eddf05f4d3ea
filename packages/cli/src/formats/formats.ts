import type { Diagnostic, Json } from '@modbuild/core'
import type { FileWriter } from '@modbuild/core/files/file-writer'
import type { GameId } from '@modbuild/games/profile'
import type { Rewritten } from '@modbuild/io/sheet-notes'
import type { SoundOptions } from '../commands/sound-options.ts'
import { archiveFormat } from './archive.ts'
import { audioFormat } from './audio.ts'
import { gffFormat } from './gff.ts'
import { guiFormat } from './gui.ts'
import { modelFormat } from './model.ts'
import { ncsFormat } from './ncs.ts'
import { leStringsFormat, vppFormat, xtblFormat } from './saints-row.ts'
import { tableFormat } from './tables.ts'
import { textFormat } from './text.ts'

export interface FormatOptions {
  readonly game?: GameId
  readonly encoding?: string
  readonly nasher?: boolean
  readonly sound?: SoundOptions
  /** Of the input, and those given with `--game-data`: for formats that need other files. Absolute. */
  readonly path?: string
  readonly gameData?: readonly string[]
  warn(diagnostic: Diagnostic): void
}

export type Facts = { readonly [key: string]: Json | undefined }

export type Converter = (bytes: Buffer, options: FormatOptions) => Promise<Uint8Array>

/** For files that need not fit in memory. */
export interface StreamingConverter {
  stream(path: string, out: FileWriter, options: FormatOptions): Promise<void>
}

/** What `convert` and `inspect` know of a family of files. Names are in lower case, without folders. */
export interface Format {
  /** `head` is the file's first bytes, one to a character. A signature counts before a name. */
  hasSignature(head: string): boolean
  hasName(name: string): boolean
  /** The bytes are read when first asked for. */
  describe(file: { readonly path: string; readonly bytes: Buffer }, options: FormatOptions): Promise<Facts>
  converter?(from: string, to: string): Converter | StreamingConverter | undefined
  /** Gives a converted file the notes of the source that it will replace. */
  keepNotes?(source: Buffer, printed: Buffer, fileName: string, options: FormatOptions): Promise<Rewritten>
  /** For the message when nothing fits. */
  readonly conversions?: string
}

export const FORMATS: readonly Format[] = [
  archiveFormat,
  ncsFormat,
  leStringsFormat,
  xtblFormat,
  vppFormat,
  tableFormat,
  textFormat,
  gffFormat,
  modelFormat,
  guiFormat,
  audioFormat,
]
