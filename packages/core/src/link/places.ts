import { type Diagnostic, hashOf, type SourceFile } from '@modbuild/contract'
import { fingerprintOf } from '../tasks/registry.ts'
import { LinkCache } from './link-cache.ts'
import type { LinkParts } from './target-link.ts'

/** The files in which a reporter that shows `most` distinct findings of each severity would show one. */
function filesShown(sorted: readonly Diagnostic[], most: number): Set<string | undefined> {
  const files = new Set<string | undefined>()
  const seen = { error: new Set<string>(), warning: new Set<string>(), info: new Set<string>() }
  for (const { severity, message, file } of sorted) {
    const messages = seen[severity]
    if (messages.size >= most || messages.has(message)) continue
    messages.add(message)
    files.add(file)
  }
  return files
}

/**
 * Has linkers find the lines that they put off finding. That means reading sources again, which in a large mod with
 * many findings would take longer than all the checks, so it is done only for those that will be shown.
 */
export async function findPlaces(
  sorted: readonly Diagnostic[],
  { project, plugins, cacheDir }: Pick<LinkParts, 'project' | 'plugins' | 'cacheDir'>,
  open: (file: string) => SourceFile,
  mostShown: number | undefined,
): Promise<Diagnostic[]> {
  const shown = mostShown === undefined ? undefined : filesShown(sorted, mostShown)
  const cache = new LinkCache(cacheDir, [String(mostShown)])
  const placed: Diagnostic[] = []
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    const { file } = sorted[start]
    while (end < sorted.length && sorted[end].file === file) end++
    let findings = sorted.slice(start, end)
    const isWanted = file !== undefined && shown?.has(file) !== false && findings.some(({ clue }) => clue !== undefined)
    for (const plugin of isWanted ? plugins : []) {
      const { linker } = plugin
      const own = findings.filter(({ clue }) => clue?.startsWith(`${plugin.name} `))
      if (!linker?.place || own.length === 0) continue
      const source = open(file as string)
      const clues = own.map(({ clue = '' }) => clue.slice(plugin.name.length + 1))
      const { game, encoding } = project.settings
      const key = hashOf(JSON.stringify([fingerprintOf(plugin), game, encoding, file, source.hash, clues]))
      const places = await cache.remember(key, () => linker.place?.(source, clues, project.settings) ?? [])
      const placeOf = new Map(own.map((finding, index) => [finding, places[index]]))
      findings = findings.map((finding) => ({ ...finding, ...placeOf.get(finding) }))
    }
    if (isWanted) findings.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0))
    for (const finding of findings) placed.push(finding.clue === undefined ? finding : { ...finding, clue: undefined })
  }
  cache.save()
  return placed
}
