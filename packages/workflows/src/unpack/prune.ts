import { type Diagnostic, hashOf, isInputError, type Location, nameMatcher, toDiagnostic } from '@modbuild/contract'
import { checkResourceName, profileOf } from '@modbuild/games'
import type { Source, TargetView } from '@modbuild/workspace'
import type { History } from './history.ts'
import { isPlainSource } from './placement.ts'
import type { SourceFiles } from './source-files.ts'

/** An archive is a type of resource too, but one that lies among sources is somebody's copy of a whole mod. */
const ARCHIVE_NAME = /\.(erf|hak|mod|nwm|rim|sav|tlk|zip|bif|key)$/

/** The sources that a build would have packed, and that the archive lacks. Tables and the like are never among them. */
export function missingSources(view: TargetView, locations: ReadonlyMap<string, Location>): Source[] {
  const { sources, target, settings } = view.scope
  const isOmitted = nameMatcher(target.omit)
  return [...sources.values()].filter((source) => {
    const { name } = source
    // Published modules often have their scripts compiled and nothing else.
    if (locations.has(name) || locations.has(name.replace(/\.nss$/, '.ncs'))) return false
    return (
      isPlainSource(source) &&
      !ARCHIVE_NAME.test(name) &&
      !isOmitted(name) &&
      !checkResourceName(name, profileOf(settings))
    )
  })
}

/** Deletes those that are as they were at the last build or unpack, and gives their paths. */
export function prune(
  sources: readonly Source[],
  { files, history, force }: { files: SourceFiles; history: History; force: boolean },
  diagnostics: Diagnostic[],
): string[] {
  return sources.flatMap(({ name, path }): string[] => {
    try {
      const bytes = files.read(path)
      if (!bytes || files.isInput(path)) return []
      const bases = history.basesOf(name, path)
      const isKnown = bases.some(({ source }) => source === hashOf(bytes))
      if (force || (isKnown && !history.missedChange(name, bases, () => bytes))) {
        files.remove(path)
        history.forget(path)
        return [path]
      }
      const message = 'The archive lacks this, but it is kept: it may be newer than the archive.'
      diagnostics.push({ severity: 'warning', code: 'unpack/not-pruned', message, file: path })
    } catch (error) {
      if (!isInputError(error)) throw error
      diagnostics.push(toDiagnostic(error, path))
    }
    return []
  })
}
