import { readdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileNameOf, nameMatcher, portableName, RESOURCE, type Target } from '@modbuild/contract'
import { pathMatcher } from '@modbuild/files'
import type { ModFile } from '../mod-sources.ts'
import type { Draft } from './draft.ts'
import { fileNamePattern } from './in-config.ts'

/** Gives each file of a resource its new name, in the folder where it is. */
export function moveFiles(draft: Draft): void {
  const { mod, subject } = draft
  for (const file of mod.files.values()) {
    const { path, resource } = file
    if (!subject.is({ kind: RESOURCE, name: resource })) continue
    if (!fileNameOf(path).startsWith(`${subject.from}.`)) {
      draft.refuse({ file: path }, `The name of this file does not show that it gives ${resource}.`)
      continue
    }
    const start = path.lastIndexOf('/') + 1
    const end = start + subject.from.length
    const name = portableName(subject.respell(path.slice(start, end)) + path.slice(end).replace(/^%/, ''))
    // Windows would take a file that differs only in letter case for the same one.
    const folder = dirname(resolve(mod.view.project.root, path))
    const other = readdirSync(folder).find((entry) => entry.toLowerCase() === name.toLowerCase())
    if (other !== undefined && !mod.files.has(path.slice(0, start) + other)) {
      const [message, hint] = ['This file has the new name already.', 'Choose another name, or move this file away.']
      draft.report({ severity: 'error', code: 'rename/taken', message, hint, file: path.slice(0, start) + other })
    }
    draft.moves.set(path, path.slice(0, start) + name)
    for (const target of mod.view.project.targets) checkGlobs(draft, file, target)
  }
}

/** A glob such as `test_*.nss` goes by the name, and so may treat the file differently afterwards. */
function checkGlobs(draft: Draft, { path, resource, scopes }: ModFile, target: Target): void {
  const { mod, subject } = draft
  const { root } = mod.view.project
  const [movedTo, pattern] = [draft.moves.get(path) as string, fileNamePattern(draft)]
  const renamed = (globs: readonly string[]): string[] => globs.map((glob) => glob.replace(pattern, subject.to))
  const has = (file: string, sources: readonly string[], exclude: readonly string[]): boolean =>
    sources.some((glob) => pathMatcher(root, glob)(file)) && !exclude.some((glob) => pathMatcher(root, glob)(file))
  const wasIn = has(path, target.sources, target.exclude)
  if (wasIn !== has(movedTo, renamed(target.sources), renamed(target.exclude))) {
    const message = `As ${movedTo}, this file would ${wasIn ? 'leave' : 'join'} the target "${target.name}".`
    draft.refuse({ file: path }, message, 'Choose a name that the same globs match, or change the config first.')
  }
  const { scripts } = scopes.find((scope) => scope.target === target)?.settings ?? {}
  const { skip = [] } = (scripts ?? {}) as { skip?: readonly string[] }
  const type = resource.slice(subject.from.length)
  for (const [key, globs] of wasIn ? Object.entries({ omit: target.omit, skip }) : []) {
    for (const each of type === '.nss' && key === 'omit' ? [type, '.ncs'] : [type]) {
      const was = nameMatcher(globs)(subject.from + each)
      if (was === nameMatcher(renamed(globs))(subject.to + each)) continue
      const message = `"${key}" in the config ${was ? 'no longer matches' : 'now matches'} ${subject.to}${each}.`
      draft.report({ severity: 'warning', code: 'rename/side-effect', message, file: path })
    }
  }
}
