import { join, resolve } from 'node:path'
import {
  compareText,
  type Diagnostic,
  type Disk,
  fileNameOf,
  groupBy,
  InputError,
  MORE_NOT_SHOWN,
  once,
  SourceText,
} from '@modbuild/contract'

export const BASELINE_FILE = 'modbuild.baseline.json'

/** File, code, message, and how often. It has no line, so that edits around a finding leave it accepted. */
type Entry = readonly [file: string, code: string, message: string, count: number]

/** Maps a {@link keyOf} to the number of such findings that are accepted. */
export type Baseline = ReadonlyMap<string, number>

function keyOf({ file = '', code, message }: Pick<Diagnostic, 'file' | 'code' | 'message'>): string {
  return JSON.stringify([file, code, message.replace(MORE_NOT_SHOWN, '')])
}

/** Folders mean nothing to a game, and neither does the form of a source: `a/x.utc.json` and `b/x.utc.xml` are one. */
function keyAnywhere({ file = '', code, message }: Pick<Diagnostic, 'file' | 'code' | 'message'>): string {
  return keyOf({ file: fileNameOf(file).split('.', 2).join('.'), code, message: message.replace(/[^\s"]*\//g, '') })
}

/**
 * Gives a test that passes each accepted finding once. An entry whose file is gone stands for a file of that name in
 * any folder. One whose file is still there does not, since each of several targets may have a file of that name.
 */
export function acceptor(baseline: Baseline, root: string, disk: Disk): (finding: Diagnostic) => boolean {
  const left = new Map(baseline)
  const byName = once(() =>
    groupBy(baseline.keys(), (key: string): string => {
      const [file, code, message] = JSON.parse(key)
      return keyAnywhere({ file, code, message })
    }),
  )
  const take = (key: string): boolean => {
    const count = left.get(key) ?? 0
    if (count > 0) left.set(key, count - 1)
    return count > 0
  }
  const hasMoved = (key: string, { file }: Diagnostic): boolean => {
    const [before] = JSON.parse(key)
    // A message may name another file that has moved, and Windows finds a file under a name in any case.
    return before.toLowerCase() === file?.toLowerCase() || !disk.stat(resolve(root, before))
  }
  return (finding: Diagnostic): boolean =>
    baseline.size > 0 &&
    (take(keyOf(finding)) ||
      !!byName()
        .get(keyAnywhere(finding))
        ?.some((key) => hasMoved(key, finding) && take(key)))
}

/** One finding to a line, sorted, so that the file merges and compares well. */
export function formatBaseline(findings: readonly Diagnostic[]): string {
  const counts = new Map<string, number>()
  for (const key of findings.map(keyOf).sort(compareText)) counts.set(key, (counts.get(key) ?? 0) + 1)
  const lines = [...counts].map(([key, count]) => `\n    ${key.slice(0, -1)},${count}]`)
  return `{\n  "version": 1,\n  "findings": [${lines.join(',')}\n  ]\n}\n`
}

function isEntry(entry: unknown): entry is Entry {
  return Array.isArray(entry) && entry.map((part) => typeof part).join() === 'string,string,string,number'
}

function damaged(cause: string): InputError {
  const hint = 'Mend it, or write it again with "modbuild check --baseline".'
  return new InputError('baseline/damaged', `The baseline cannot be read: ${cause}.`, { file: BASELINE_FILE, hint })
}

export function readBaseline(root: string, disk: Disk): Baseline {
  const path = join(root, BASELINE_FILE)
  const counts = new Map<string, number>()
  if (!disk.stat(path)) return counts
  const text = SourceText.of(disk.read({ path })).text
  let content: { version?: unknown; findings?: unknown } | null
  try {
    content = JSON.parse(text)
  } catch {
    throw damaged(/^<{7}/m.test(text) ? 'it has an unresolved merge conflict' : 'it is not valid JSON')
  }
  if (content?.version !== 1) throw damaged('its "version" is not 1')
  const { findings } = content
  if (!Array.isArray(findings) || !findings.every(isEntry)) {
    throw damaged('each of its "findings" must be a file, a code, a message and a count')
  }
  for (const [file, code, message, count] of findings) {
    const key = keyOf({ file, code, message })
    counts.set(key, (counts.get(key) ?? 0) + count)
  }
  return counts
}
