// What the mergers of all text forms share: encodings, line ends, markers, and reading the result back.
import {
  changedOne,
  type MergeRules,
  markConflicts,
  type Part,
  type Segment,
  Stitcher,
  textOfSide,
} from '@modbuild/changes'
import { type ComparedFile, InputError, type MergedFile, type Versions } from '@modbuild/contract'
import type { Encoding } from './encoding.ts'
import { openText } from './text-file.ts'

export interface TextMerge extends MergeRules {
  /** XML says its own encoding. */
  readonly form: string
  readonly codePage: Encoding
  /** Gives the three texts as parts, with any further rules that they need. An empty base has no text. */
  parse(texts: readonly [base: string | undefined, ours: string, theirs: string]): ParsedVersions
}

export interface ParsedVersions extends MergeRules {
  readonly parts: readonly [base: Part | undefined, ours: Part, theirs: Part]
  /** Fills the holes. */
  finish?(segments: readonly Segment[]): Segment[]
}

export interface MergedText extends MergedFile {
  /** This is the file with our side of each conflict and then with theirs, or the one result. */
  readonly sides: readonly Buffer[]
}

export function notUnderstood(cause: string): InputError {
  return new InputError('merge/not-understood', cause)
}

/** Gives nothing for a text that has no line ends, or two kinds. */
function lineEndOf(text: string): string | undefined {
  if (!text.includes('\r')) return text.includes('\n') ? '\n' : undefined
  return /\r(?!\n)|(?<!\r)\n/.test(text) ? undefined : '\r\n'
}

export function mergeTexts(files: Versions<ComparedFile>, { form, codePage, parse, ...rules }: TextMerge): MergedText {
  const opened = files.map(({ bytes }: ComparedFile) => {
    const file = openText(bytes, form, codePage)
    if (!file || file.text.includes('\0')) throw notUnderstood('Its encoding cannot be kept')
    return { ...file, lineEnd: lineEndOf(file.text) }
  })
  const lineEnd = changedOne([opened[0].lineEnd, opened[1].lineEnd, opened[2].lineEnd]) ?? '\n'
  const [base, ours, theirs] = opened.map(({ text, lineEnd: own = lineEnd }): string =>
    own === lineEnd ? text : text.replaceAll(own, lineEnd),
  )
  const { parts, finish, ...more } = parse([base || undefined, ours, theirs])
  const stitched = new Stitcher({ ...rules, ...more }).merge(...parts)
  const segments = finish?.(stitched) ?? stitched
  const { text, conflicts } = markConflicts(segments, lineEnd)
  const { encode } = opened[1]
  const bytes = encode(text)
  const sides =
    conflicts.length > 0 ? [0, 1].map((side: number): Buffer => encode(textOfSide(segments, side))) : [bytes]
  return { bytes, conflicts, sides }
}

export interface Conversion {
  /** This name says which text form the file is merged in. */
  readonly path: string
  convert(bytes: Buffer, from: string, to: string): Promise<Uint8Array>
  merge(texts: Versions<ComparedFile>): Promise<MergedText>
}

/** Merges a binary file as text. The result has our side of each conflict. */
export async function mergeConverted(
  files: Versions<ComparedFile>,
  { path, convert, merge }: Conversion,
): Promise<MergedFile> {
  const own = files[1].path
  const asText = async ({ bytes }: ComparedFile): Promise<ComparedFile> => ({
    path,
    bytes: bytes.length > 0 ? Buffer.from(await convert(bytes, own, path)) : bytes,
  })
  const { sides, conflicts } = await merge([await asText(files[0]), await asText(files[1]), await asText(files[2])])
  return {
    bytes: Buffer.from(await convert(sides[0], path, own)),
    conflicts: conflicts.map(({ name, text }) => ({ name, text })),
  }
}
