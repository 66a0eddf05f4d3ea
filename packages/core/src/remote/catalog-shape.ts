// A catalogue comes from outside, so its shape is checked before the engine relies on it.
import { contentsOf, type Read, type TaskRecord } from '../tasks/record.ts'
import type { Bundle } from './catalog.ts'
import { isObjectId, MAX_OBJECT_BYTES } from './objects.ts'

type Test = (value: unknown) => boolean
type SavedRecord = Omit<TaskRecord, 'reads' | 'why' | 'build'> & { readonly reads: readonly number[] }

const isText: Test = (value) => typeof value === 'string'
const isCount: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value)
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test)
const oneOf =
  (...choices: unknown[]): Test =>
  (value) =>
    choices.includes(value)

function shaped(fields: Readonly<Record<string, Test>>): Test {
  const tests = Object.entries(fields)
  return (value) =>
    typeof value === 'object' &&
    value !== null &&
    tests.every(([name, test]) => test((value as Record<string, unknown>)[name]))
}

const READ_LENGTHS: Readonly<Record<Read[0], number>> = {
  file: 3,
  find: 4,
  sources: 3,
  numbers: 3,
  built: 4,
  list: 3,
  setting: 3,
  task: 3,
  parts: 4,
}

const POSITIONS = ['line', 'column', 'length', 'endLine', 'endColumn'].map((key) => [key, optional(isCount)])
const PLACE = { file: optional(isText), ...Object.fromEntries(POSITIONS) }
const PROBLEM = {
  code: isText,
  message: isText,
  hint: optional(isText),
  suggestion: optional(shaped({ 0: isText, 1: isText })),
}
const NAME = { kind: isText, name: isText, label: optional(isText) }
const FACT = { ...PLACE, ...NAME, within: optional(shaped(NAME)) }
const SEVERITIES = ['error', 'warning', 'info']

const CONTENT = { hash: isText, size: isCount, file: optional(isText) }
const isResource = shaped({
  ...CONTENT,
  name: isText,
  unrevised: optional(shaped(CONTENT)),
  mentions: optional(isText),
})
const isDiagnostic = shaped({
  ...PLACE,
  ...PROBLEM,
  severity: oneOf(...SEVERITIES),
  frame: optional(shaped({ text: isText, caret: isCount })),
  clue: optional(isText),
  fromGame: optional(isText),
  related: optional(listOf(shaped({ ...PLACE, message: isText }))),
  fixes: optional(listOf(shaped({ title: isText, edits: listOf(shaped({ ...PLACE, text: isText })) }))),
})
const isReference = shaped({
  ...FACT,
  severity: oneOf(...SEVERITIES, 'off', undefined),
  missing: optional(isText),
  problem: optional(shaped(PROBLEM)),
})
const hasRecordShape = shaped({
  fingerprint: isText,
  reads: listOf(isCount),
  digest: optional(isText),
  resources: optional(listOf(isResource)),
  diagnostics: optional(listOf(isDiagnostic)),
  defines: optional(listOf(shaped(FACT))),
  refers: optional(listOf(isReference)),
})
const hasBundleShape = shaped({ id: isObjectId, blobs: listOf(shaped({ 0: isText, 1: isCount })) })

export function isRead(value: unknown): value is Read {
  return listOf(isText)(value) && (value as Read).length === READ_LENGTHS[(value as Read)[0]]
}

export function sizeOfBundle({ blobs }: Pick<Bundle, 'blobs'>): number {
  return blobs.reduce((sum, [, size]) => sum + size, 0)
}

export function isBundle(value: unknown): value is Bundle {
  return hasBundleShape(value) && sizeOfBundle(value as Bundle) <= MAX_OBJECT_BYTES
}

export function isSavedRecord(value: unknown, reads: readonly Read[]): value is SavedRecord {
  if (!hasRecordShape(value)) return false
  const { reads: indexes } = value as SavedRecord
  // Otherwise a record could have any file of this machine packed, without knowing what is in it.
  const wasRead = (file: string, hash: string): boolean =>
    indexes.some((index) => reads[index][0] === 'file' && reads[index][1] === file && reads[index][2] === hash)
  return (
    indexes.every((index) => index < reads.length) &&
    contentsOf(value as SavedRecord).every(
      ({ file, hash }) => file === undefined || (hash !== '' && wasRead(file, hash)),
    )
  )
}
