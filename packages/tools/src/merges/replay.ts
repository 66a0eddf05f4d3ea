import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type ComparedFile, isInputError, unlessFaulty } from '@modbuild/contract'
import { formOf, type Gff, mergeGff, parseGffName, readSource, sameValues, textOptions, writeGff } from '@modbuild/gff'
import { scratchFolder } from '../official.ts'
import { factsOf, lostFacts, resolved } from './facts.ts'

interface Row {
  readonly merge: string
  readonly path: string
  readonly blobs: readonly string[]
}

const OPTIONS = textOptions({ lenient: true })

function git(clone: string, ...args: string[]): Buffer {
  return execFileSync('git', ['-C', clone, ...args], { maxBuffer: 1 << 30, stdio: ['ignore', 'pipe', 'ignore'] })
}

function listedRows(file: string): Row[] {
  const [heading, ...lines] = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line: string): string[] => line.split('\t'))
  return lines.map((cells: string[]): Row => {
    const [merge, path, ...blobs] = ['merge', 'path', 'base', 'ours', 'theirs'].map(
      (name) => cells[heading.indexOf(name)],
    )
    return { merge, path, blobs }
  })
}

function rowsInHistory(clone: string): Row[] {
  const merges = String(git(clone, 'rev-list', '--all', '--min-parents=2', '--max-parents=2', '--parents')).split('\n')
  return merges.filter(Boolean).flatMap((line: string): Row[] => {
    const [merge, ...parents] = line.split(' ')
    const base = String(spawnSync('git', ['-C', clone, 'merge-base', ...parents]).stdout).trim()
    if (!base) return []
    const [ours, theirs] = parents.map((parent: string) => {
      const changed = String(git(clone, 'diff-tree', '-r', '--diff-filter=M', base, parent)).matchAll(
        /^\S+ \S+ (\S+) (\S+) M\t(.*)$/gm,
      )
      return new Map(Array.from(changed, ([, old, now, path]) => [path, [old, now]]))
    })
    return [...ours].flatMap(([path, [old, our]]): Row | [] => {
      const their = theirs.get(path)?.[1]
      return their && their !== our && parseGffName(path)
        ? { merge: merge.slice(0, 10), path, blobs: [old, our, their] }
        : []
    })
  })
}

function byLines(versions: readonly Buffer[], folder: string): Buffer | undefined {
  for (const [side, bytes] of versions.entries()) writeFileSync(join(folder, String(side)), bytes)
  const { status, stdout } = spawnSync('git', ['merge-file', '-p', '1', '0', '2'], { cwd: folder, maxBuffer: 1 << 30 })
  return status === 0 ? stdout : undefined
}

/** Gives the outcome, and the lines that explain it. A word in capitals means that a person must look at the result. */
function judge(
  path: string,
  versions: readonly Buffer[],
  text: Buffer | undefined,
): { outcome: string; lines: string[]; bytes?: Buffer } {
  const read = (bytes: Buffer): Gff => readSource(bytes, { form: formOf(path), options: OPTIONS })
  const given = unlessFaulty((): Gff[] => versions.map(read))
  if (!given) return { outcome: 'a version does not parse', lines: [] }
  const [base, ours, theirs] = versions.map((bytes: Buffer): ComparedFile => ({ path, bytes }))
  try {
    const { bytes, conflicts } = mergeGff([base, ours, theirs], OPTIONS)
    const choices = [(): number => 0, (): number => 1, (at: number): number => at % 2]
    const results = (conflicts.length > 0 ? choices.map((choose) => resolved(bytes, choose)) : [bytes]).map(read)
    const [old, our, their] = given.map((gff: Gff) => factsOf(gff, { withLinks: false }))
    const lost = results.flatMap((gff: Gff) => lostFacts(old, our, their, factsOf(gff, { withLinks: false })))
    const broken = lost.filter((fact: string): boolean => fact.endsWith('leads nowhere'))
    if (broken.length > 0) return { outcome: 'WRONG LINKS', lines: broken, bytes }
    if (conflicts.length > 0)
      return {
        outcome: text ? 'CONFLICT' : 'conflict',
        lines: conflicts.map(({ name, text }) => `${name}: ${text}`),
        bytes,
      }
    if (lost.length > 0) return { outcome: 'LOST AN EDIT', lines: lost, bytes }
    if (!text) return { outcome: 'clean', lines: [] }
    if (text.equals(bytes)) return { outcome: 'the same bytes', lines: [] }
    const other = unlessFaulty(() => writeGff(read(text)))
    return other && sameValues(other, writeGff(results[0]), OPTIONS)
      ? { outcome: 'the same values', lines: [] }
      : { outcome: 'OTHER VALUES', lines: [], bytes }
  } catch (error) {
    if (!isInputError(error)) throw error
    return { outcome: 'FAILED', lines: [error.message], bytes: Buffer.alloc(0) }
  }
}

export function replayMerges(clones: readonly string[], { list, out }: { list?: string; out?: string }): void {
  const [counts, scratch] = [new Map<string, number>(), scratchFolder()]
  for (const clone of clones) {
    for (const { merge, path, blobs } of list ? listedRows(list) : rowsInHistory(clone)) {
      if (blobs.some((id: string): boolean => spawnSync('git', ['-C', clone, 'cat-file', '-e', id]).status !== 0))
        continue
      const versions = blobs.map((id: string): Buffer => git(clone, 'cat-file', 'blob', id))
      const text = byLines(versions, scratch)
      const { outcome, lines, bytes } = judge(path, versions, text)
      const key = `${text ? 'clean' : 'conflict'} as text, here ${outcome}`
      counts.set(key, (counts.get(key) ?? 0) + 1)
      if (/[A-Z]/.test(outcome)) process.exitCode = 1
      if (!bytes) continue
      console.log([`${merge} ${path}: ${key} (${lines.length})`, ...lines].join('\n    '))
      if (!out) continue
      mkdirSync(join(out, merge), { recursive: true })
      for (const [at, each] of [...versions, bytes].entries())
        writeFileSync(join(out, merge, `${at}.${basename(path)}`), each)
    }
  }
  for (const [key, count] of [...counts].sort()) console.log(`${String(count).padStart(5)} ${key}`)
}
