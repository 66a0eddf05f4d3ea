import { InputError, MERGE_HINT, SourceText } from '@modbuild/contract'
import { Document, isMap, isScalar, LineCounter, type Node, Pair, parseDocument, Scalar, YAMLMap } from 'yaml'
import type { LockedNumbers } from './numbering.ts'

const VERSION = 1

const HEADER = ` Written by modbuild. Commit this file.
 Saved games and characters hold these numbers, so never change or remove one, even if its name is no longer used.`

export function parseLock(bytes: Buffer): { document: Document; lines: LineCounter } {
  const lines = new LineCounter()
  // The library's own test for repeated keys takes quadratic time.
  const options = { lineCounter: lines, uniqueKeys: false, stringKeys: true }
  return { document: parseDocument(SourceText.of(bytes).text, options), lines }
}

export function readLock(bytes: Buffer, file: string): LockedNumbers {
  const { document, lines } = parseLock(bytes)
  const fail = (offset: number | undefined, message: string, hint?: string): never => {
    const { line, col: column } = lines.linePos(offset ?? 0)
    throw new InputError('lock/bad-file', message, { file, line, column, hint })
  }
  const conflict = SourceText.of(bytes).text.search(/^<{7} /m)
  if (conflict >= 0) fail(conflict, 'The file has an unresolved merge conflict.', MERGE_HINT)
  for (const { code, message, pos } of document.errors) {
    const cause = code === 'RESOURCE_EXHAUSTION' ? 'values are nested too deep' : message.split(' at line')[0]
    fail(pos[0], `This is not valid YAML: ${cause}.`)
  }
  const entriesOf = (node: unknown, what: string): [string, Node, number | undefined][] => {
    if (!isMap<Scalar<string>, Node>(node)) return fail((node as Node | null)?.range?.[0], `${what} must be a mapping.`)
    const seen = new Set<string>()
    return node.items.map(({ key, value }) => {
      if (seen.has(key.value)) fail(key.range?.[0], `"${key.value}" is listed twice.`)
      seen.add(key.value)
      return [key.value, value as Node, key.range?.[0]]
    })
  }
  if (document.contents === null) return []
  const top = new Map(entriesOf(document.contents, 'The lock file').map(([key, value]) => [key, value]))
  if (document.get('version') !== VERSION) {
    fail(top.get('version')?.range?.[0], `This modbuild reads version ${VERSION} of the lock file.`, 'Update modbuild.')
  }
  return entriesOf(top.get('numbers'), '"numbers"').map(([space, names]) => {
    const holders = new Map<number, string>()
    const entries = entriesOf(names, `"${space}"`).map(([name, node, offset]): [string, number] => {
      const number = isScalar(node) && typeof node.value === 'number' ? node.value : -1
      if (!Number.isSafeInteger(number) || number < 0) fail(offset, `"${name}" must have a whole number.`)
      if (holders.has(number)) {
        const hint =
          'Two branches each gave it out. Delete the line of the one that was never released, and build again.'
        fail(offset, `"${name}" and "${holders.get(number)}" both have the number ${number} in ${space}.`, hint)
      }
      holders.set(number, name)
      return [name, number]
    })
    return [space, entries]
  })
}

/** Adds entries to a lock file that {@link readLock} accepts, and keeps its comments. */
export function extendLock(bytes: Buffer | undefined, additions: LockedNumbers): Buffer {
  let document = bytes && parseLock(bytes).document
  if (!document?.contents) {
    document = new Document({ version: VERSION, numbers: {} })
    document.commentBefore = HEADER
  }
  const spaces = document.get('numbers') as YAMLMap
  spaces.flow = false
  for (const [space, entries] of additions) {
    if (!spaces.has(space)) spaces.items.push(new Pair(new Scalar(space), new YAMLMap()))
    const names = spaces.get(space) as YAMLMap
    names.flow = false
    for (const [name, number] of entries) names.items.push(new Pair(new Scalar(name), number))
  }
  return printLock(document, bytes)
}

/** The text gets the line ends of `bytes`. */
export function printLock(document: Document, bytes: Buffer | undefined): Buffer {
  const text = document.toString({ lineWidth: 0 })
  return Buffer.from(bytes?.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text)
}
