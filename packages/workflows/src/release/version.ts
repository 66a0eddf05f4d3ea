import type { Diagnostic } from '@modbuild/contract'
import { askGit } from './git.ts'

export const FALLBACK_VERSION = '0.0.0-dev'

/** A version becomes part of a file's name and of the module's text, on every system and in every code page. */
const VERSION = /^[A-Za-z0-9][\w.+-]{0,63}$/
/** A tag such as `latest` names no version. */
const TAG_PATTERN = '*[0-9]*'

export interface FoundVersion {
  readonly version: string
  readonly diagnostics: readonly Diagnostic[]
}

/** `v1.2.0` and `1.2.0` are one version. Gives nothing for text that cannot be one. */
export function parseVersion(text: string): string | undefined {
  const version = text.replace(/^v(?=\d)/i, '')
  return VERSION.test(version) ? version : undefined
}

/** Gives `1.2.0` for `lantern/v1.2.0`. */
export function versionOfTag(tag: string): string {
  const plain = tag
    .replace(/.*[/@]/, '')
    .replace(/[^\w.+-]+/g, '-')
    .replace(/^[^A-Za-z0-9]+/, '')
  return parseVersion(plain.slice(0, 64)) ?? FALLBACK_VERSION
}

/** The highest tag on the current commit; else the nearest one before it, with the distance and the commit. */
export function findVersion(root: string): FoundVersion {
  const listing = ['tag', '--list', '--no-column', '--points-at', 'HEAD', '--sort=-version:refname', TAG_PATTERN]
  const exact = askGit(root, ['-c', 'versionsort.suffix=-', ...listing]).text?.split('\n')[0]
  const { text: tag, complaint } = exact
    ? { text: exact, complaint: '' }
    : askGit(root, ['describe', '--tags', '--abbrev=10', '--match', TAG_PATTERN])
  if (tag === undefined) {
    const isUsual = /not a git repository|no names found|can describe|not a valid object name/i.test(complaint)
    const message = `There is no --version and no git tag${isUsual ? '' : ` (${complaint})`}, so the version is ${FALLBACK_VERSION}.`
    const hint = 'Give --version 1.0.0, or tag the commit: git tag v1.0.0'
    return { version: FALLBACK_VERSION, diagnostics: [{ severity: 'info', code: 'release/no-version', message, hint }] }
  }
  const version = versionOfTag(tag)
  if (!askGit(root, ['status', '--porcelain', '--untracked-files=no', '--', '.']).text)
    return { version, diagnostics: [] }
  const message = `Files have changed since the last commit, so a checkout of ${tag} may not give this release.`
  return { version, diagnostics: [{ severity: 'warning', code: 'release/uncommitted', message }] }
}
