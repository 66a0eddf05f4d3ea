import { type Diagnostic, findingAt, hashOf, type MentionPlace, type SourceFile } from '@modbuild/contract'
import type { LinkCache } from './link-cache.ts'
import type { LinkParts } from './link-context.ts'
import { locateMentions } from './locate.ts'

/** The files in which a reporter that shows `most` distinct findings of each severity would show one. */
export function filesShown(sorted: readonly Diagnostic[], most: number): Set<string | undefined> {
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

export interface PlaceParts extends Pick<LinkParts, 'project' | 'registry'> {
  readonly cache: LinkCache
  open(file: string): SourceFile
  /** The files whose findings need their lines. All do unless it is given. */
  readonly shown?: ReadonlySet<string | undefined>
}

/**
 * Finds the lines that the linker put off finding. That means reading sources again, which in a large mod with many
 * findings would take longer than all the checks, so it is done only for those that will be shown.
 */
export async function findPlaces(sorted: readonly Diagnostic[], parts: PlaceParts): Promise<Diagnostic[]> {
  const placed: Diagnostic[] = []
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    const { file } = sorted[start]
    while (end < sorted.length && sorted[end].file === file) end++
    let findings = sorted.slice(start, end)
    if (file !== undefined && parts.shown?.has(file) !== false && findings.some(({ clue }) => clue !== undefined)) {
      findings = await placeIn(parts.open(file), findings, parts)
    }
    for (const finding of findings) placed.push(finding.clue === undefined ? finding : { ...finding, clue: undefined })
  }
  parts.cache.save()
  return placed
}

/** A clue starts with the name of the plugin that can follow it. The name is empty for a scanned mention. */
async function placeIn(source: SourceFile, findings: readonly Diagnostic[], parts: PlaceParts): Promise<Diagnostic[]> {
  const { registry, cache } = parts
  const { settings } = parts.project
  const placeMentions = async (_: SourceFile, clues: readonly string[]): Promise<MentionPlace[]> => {
    const parsed: [resource: string, kind: string, name: string][] = clues.map((clue) => JSON.parse(clue))
    const request = { resource: parsed[0][0], wanted: parsed.map(([, ...mention]) => mention), isAll: false, settings }
    return (await locateMentions(registry.scanners, source, request)).map(([place]) => place)
  }
  const places = new Map<Diagnostic, MentionPlace>()
  for (const { name, linker } of [{ name: '', linker: { place: placeMentions } }, ...registry.plugins]) {
    const own = findings.filter(({ clue }) => clue?.startsWith(`${name} `))
    if (!linker?.place || own.length === 0) continue
    const clues = own.map(({ clue = '' }) => clue.slice(name.length + 1))
    const key = hashOf(JSON.stringify([registry.linkFingerprint, name, settings, source.path, source.hash, clues]))
    const found = await cache.remember(key, () => linker.place?.(source, clues, settings) ?? [])
    for (const [index, finding] of own.entries()) places.set(finding, found[index])
  }
  return findings
    .map((finding) => findingAt(finding, places.get(finding) ?? {}, finding.severity))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0))
}
