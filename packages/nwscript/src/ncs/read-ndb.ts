import { InputError } from '@modbuild/contract'
import { decodeText } from '@modbuild/io'

export interface CodeRange {
  readonly start: number
  readonly end: number
}

export interface SourceLine extends CodeRange {
  /** The script's name has no `.nss`. */
  readonly file: string
  readonly line: number
}

export interface DebugTable {
  readonly functions: readonly (CodeRange & { readonly name: string })[]
  readonly lines: readonly SourceLine[]
}

const FILE = /^[Nn](\d+)\s+(.+)$/
const FUNCTION = /^f\s+([\da-fA-F]{8})\s+([\da-fA-F]{8})\s+\d+\s+\S+\s+(\S+)$/
const LINE = /^l(\d+)\s+(\d+)\s+([\da-fA-F]{8})\s+([\da-fA-F]{8})$/

/** Reads the functions and lines of an `.ndb` file. */
export function readNdb(bytes: Uint8Array): DebugTable {
  const rows = decodeText(bytes)
    .split(/\r\n?|\n/)
    .map((row) => row.trim())
  if (rows.find(Boolean) !== 'NDB V1.0') {
    throw new InputError('ndb/bad-header', 'This is not a debug file: it does not start with "NDB V1.0".')
  }
  const files = new Map<number, string>()
  const functions: DebugTable['functions'][number][] = []
  const lines: SourceLine[] = []
  const range = (start: string, end: string): CodeRange => ({ start: Number(`0x${start}`), end: Number(`0x${end}`) })
  for (const [index, row] of rows.entries()) {
    const match = FILE.exec(row) ?? FUNCTION.exec(row) ?? LINE.exec(row)
    const file = row[0] === 'l' && match ? files.get(Number(match[1])) : ''
    if (file === undefined || (!match && /^(f\s|l)/.test(row))) {
      throw new InputError('ndb/bad-entry', 'This entry of the debug file cannot be read.', { line: index + 1 })
    }
    if (!match) continue
    if (row[0] === 'f') functions.push({ ...range(match[1], match[2]), name: match[3] })
    else if (row[0] === 'l') lines.push({ ...range(match[3], match[4]), file, line: Number(match[2]) })
    else files.set(Number(match[1]), match[2])
  }
  return { functions: functions.filter(({ start, end }) => start < end), lines }
}
