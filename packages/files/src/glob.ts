import { basename, dirname, join, resolve, sep } from 'node:path'
import { InputError } from '@modbuild/contract'
import picomatch from 'picomatch'
import type { RecordingDisk } from './disk.ts'
import { inDiskCase, projectPath } from './paths.ts'
import { explainSystemError, isSystemError } from './system-errors.ts'
import { splitAtWildcard, walk } from './walk.ts'

interface SplitGlob {
  /** This is the absolute path before the first wildcard. */
  readonly base: string
  /** It is empty for a plain path. */
  readonly rest: string
}

function split(root: string, pattern: string): SplitGlob {
  const { literal, rest } = splitAtWildcard(pattern.split('/'))
  // Without the slash, `C:` would be the working folder on that drive.
  const base = resolve(root, literal.length === 0 || pattern === '' ? '.' : `${literal.join('/')}/`)
  return { base, rest: rest.join('/') }
}

/** Each way to choose within its braces is matched as a glob of its own. */
const MAX_BRACE_CHOICES = 1000

/** How many globs a pattern becomes when its braces are expanded. */
function countChoices(pattern: string): number {
  const open: { sum: number; product: number }[] = []
  let group = { sum: 0, product: 1 }
  for (const [character] of pattern.matchAll(/\\.|[{,}]/g)) {
    if (character === '{') {
      open.push(group)
      group = { sum: 0, product: 1 }
    } else if (character === ',' && open.length > 0) group = { sum: group.sum + group.product, product: 1 }
    else if (character === '}' && open.length > 0) {
      const choices = group.sum + group.product
      group = open.pop() as typeof group
      group.product *= choices
    }
  }
  return group.product
}

/** The path as the disk spells it: a config written on Windows may say `Src` for `src`. */
function matchCase(path: string, disk: RecordingDisk): string | undefined {
  if (disk.stat(path)) return inDiskCase(path)
  const parent = dirname(path) === path ? undefined : matchCase(dirname(path), disk)
  if (parent === undefined) return undefined
  const wanted = basename(path).toLowerCase()
  const name = disk.list(parent).find((entry) => entry.toLowerCase() === wanted)
  return name === undefined ? undefined : join(parent, name)
}

/** The files that one glob matches, ignoring case, as sorted project paths. Dot files need a dot in the glob. */
export function expandGlob(root: string, pattern: string, followLinks: boolean, disk: RecordingDisk): string[] {
  // `Area (old)` and `[wip]` are far more often the names of folders than globs.
  const { base: written, rest } = disk.stat(resolve(root, pattern))
    ? { base: resolve(root, pattern), rest: '' }
    : split(root, pattern)
  if (countChoices(rest) > MAX_BRACE_CHOICES) {
    const message = `The braces of "${pattern}" give more than ${MAX_BRACE_CHOICES} choices.`
    throw new InputError('source/bad-glob', message, { hint: 'Use * or [ab] in place of some of them.' })
  }
  const base = matchCase(written, disk)
  if (base === undefined) return []
  const prefix = projectPath(root, base)
  if (!disk.stat(base)?.isFolder) return rest === '' && disk.stat(base) ? [prefix] : []

  try {
    const found = walk(base, rest || '**', followLinks, disk)
    const toProjectPath = (path: string): string => {
      if (path.startsWith('.')) return projectPath(root, resolve(base, path))
      return prefix ? `${prefix}/${path}` : path
    }
    return Array.from(found, toProjectPath).sort()
  } catch (error) {
    throw explainSystemError(error, 'read', projectPath(root, (isSystemError(error) && error.path) || base))
  }
}

/** Tests project paths against a glob as {@link expandGlob} reads it, without the disk. */
export function pathMatcher(root: string, pattern: string): (path: string) => boolean {
  const { base, rest } = split(root, pattern)
  const isBelowBase = belowMatcher(root, base)
  if (rest === '') return isBelowBase
  const isLiteralMatch = belowMatcher(root, resolve(root, pattern))
  const isMatch = picomatch(rest, { nocase: true, dot: true })
  const baseLength = base.endsWith(sep) ? base.length : base.length + 1
  return (path: string): boolean =>
    isLiteralMatch(path) || (isBelowBase(path) && isMatch(resolve(root, path).slice(baseLength).replaceAll(sep, '/')))
}

/** Whether a project path is `absolute` or lies below it, ignoring case. */
export function belowMatcher(root: string, absolute: string): (path: string) => boolean {
  const base = projectPath(root, absolute).toLowerCase()
  if (/^(\.\.(\/|$))*$/.test(base)) {
    // The project lies below it, so only paths that climb further do not.
    const climbsOut = base === '' ? '../' : `${base}/../`
    return (path: string): boolean => !path.startsWith(climbsOut)
  }
  return (path: string): boolean =>
    (path.length === base.length || path[base.length] === '/') && path.slice(0, base.length).toLowerCase() === base
}

/** A glob that matches just this path. */
export function globOf(root: string, path: string): string {
  return (projectPath(root, path) || '.').replace(/[\\*?[\]{}()|!]/g, '\\$&')
}
