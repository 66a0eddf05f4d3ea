// Walks the folders that a glob reaches. Libraries for this take longer to load than a small mod takes to walk.
import { type Dirent, realpathSync, type Stats } from 'node:fs'
import { dirname, join } from 'node:path'
import { groupBy } from '@modbuild/contract'
import picomatch from 'picomatch'
import type { RecordingDisk } from './disk.ts'
import { isSystemError } from './system-errors.ts'

const OPTIONS = { nocase: true, posix: true, nobrace: true } as const

/** One glob without braces. */
interface Choice {
  /** The folder before its first wildcard, with a final `/` unless it is empty. */
  readonly start: string
  readonly whole: RegExp
  /** What the folders on the way to a file must be called, up to a `**`. */
  readonly folders: readonly RegExp[]
  readonly isDeep: boolean
}

/** Splits a glob before its first segment with a wildcard, and takes the escapes out of the first half. */
export function splitAtWildcard(segments: readonly string[]): { literal: string[]; rest: string[] } {
  const firstWild = segments.findIndex((segment) => /[*?[{(]/.test(segment.replace(/\\./g, '')))
  const count = firstWild < 0 ? segments.length : firstWild
  const literal = segments.slice(0, count).map((segment) => segment.replace(/\\(.)/g, '$1'))
  return { literal, rest: segments.slice(count) }
}

/** Gives each way to choose within the braces of a glob. Braces without a comma stand for themselves. */
export function expandBraces(glob: string): string[] {
  const open: number[][] = []
  for (const { 0: mark, index } of glob.matchAll(/\\.|\[(?:\[:[a-z]+:\]|[^\]/])+\]|[{,}]/g)) {
    if (mark === '{') open.push([index])
    else if (mark === ',') open.at(-1)?.push(index)
    const cuts = mark === '}' ? [...(open.pop() ?? []), index] : []
    if (cuts.length < 3) continue
    const [before, after] = [glob.slice(0, cuts[0]), glob.slice(index + 1)]
    const choices = cuts.slice(1).map((end, i) => before + glob.slice(cuts[i] + 1, end) + after)
    return [...new Set(choices.flatMap(expandBraces))]
  }
  return [glob]
}

function choiceOf(glob: string): Choice {
  const segments = glob.split(/\/+/).filter((segment) => segment !== '.')
  const deepAt = segments.findIndex((segment) => segment.includes('**'))
  const { literal } = splitAtWildcard(segments.slice(0, -1))
  return {
    start: literal.map((name) => `${name}/`).join(''),
    whole: picomatch.makeRe(segments.join('/') || '.', OPTIONS),
    folders: segments
      .slice(0, deepAt < 0 ? segments.length - 1 : deepAt)
      .map((segment) => picomatch.makeRe(segment || '.', OPTIONS)),
    isDeep: deepAt >= 0,
  }
}

/** Whether `path` is a link to a folder that the walk came through on its way there. */
function leadsBack(path: string): boolean {
  const real = realpathSync(path)
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    if (realpathSync(folder) === real) return true
    if (dirname(folder) === folder) return false
  }
}

function entriesOf(folder: string, disk: RecordingDisk): Dirent[] {
  try {
    return disk.look(folder)?.isFile() ? [] : disk.entries(folder)
  } catch (error) {
    if (isSystemError(error) && error.code === 'ENOENT') return []
    throw error
  }
}

/** The files that a glob matches, as paths from `base` with `/`. */
export function walk(base: string, glob: string, followLinks: boolean, disk: RecordingDisk): Set<string> {
  const found = new Set<string>()
  // Nothing below a dot folder can match unless the glob names one, and `.git` is large.
  const wantsDots = /(^|[/{,|(])\./.test(glob)
  const visit = (way: string, depth: number, choices: readonly Choice[]): void => {
    const folder = join(base, way.slice(0, -1))
    const whole = new RegExp(choices.map((choice) => choice.whole.source).join('|'), 'i')
    for (const entry of entriesOf(folder, disk)) {
      const { name } = entry
      const kind: Dirent | Stats | undefined = entry.isSymbolicLink() ? disk.look(join(folder, name)) : entry
      if (kind?.isFile()) {
        if (whole.test(way + name)) found.add(way + name)
        continue
      }
      if (!kind?.isDirectory() || (name.startsWith('.') && !wantsDots)) continue
      if (kind !== entry && (!followLinks || leadsBack(join(folder, name)))) continue
      const onward = choices.filter(({ folders, isDeep }) => folders[depth]?.test(name) ?? isDeep)
      if (onward.length > 0) visit(`${way}${name}/`, depth + 1, onward)
    }
  }
  const choices = expandBraces(glob).map(choiceOf)
  // If the base is walked anyway, it serves all that lie below it.
  const hasBase = choices.some(({ start }) => start === '')
  for (const [start, group] of groupBy(choices, ({ start }) => (hasBase && !start.startsWith('../') ? '' : start))) {
    visit(start, start.split('/').length - 1, group)
  }
  return found
}
