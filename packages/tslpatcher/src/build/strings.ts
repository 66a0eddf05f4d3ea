// Turns the talk tables and sound sets of a target into an installer's TLKList and SSFList.
import { DiagnosticList, type Place } from '@modbuild/contract'
import { type NameReference, STRING_SPACE } from '@modbuild/games'
import {
  formOf,
  type PatchedParts,
  patchedResource,
  patchedSoundSet,
  patchedTalkTable,
  type SourceEntry,
  writeTlk,
} from '@modbuild/tlk'
import type { Entry } from '../ini.ts'
import { APPEND_FEMININE_FILE, APPEND_FILE, type Patch, SOUNDS, type StringOperation } from '../instructions/model.ts'
import { type Content, type Draft, spotOf } from './draft.ts'

const REPLACE_FILE = 'replace.tlk'

/** The ordinary build has already reported what is wrong with these sources. */
function partsOf({ context, options }: Draft, resource: string): PatchedParts & { readonly touched: Set<string> } {
  const paths = context.sources(resource)
  const [patches, own] = [paths.filter(patchedResource), paths.find((path) => !patchedResource(path))]
  return { context, resource, own, patches, settings: options, findings: new DiagnosticList(), touched: new Set() }
}

/** Named entries are appended. Entries with an id replace the game's. */
export async function stringsOf(draft: Draft, resources: readonly string[]): Promise<StringOperation[]> {
  const { context, tokens } = draft
  const all: SourceEntry[] = []
  let language = 0
  for (const resource of resources) {
    const parts = partsOf(draft, resource)
    const { own, touched } = parts
    if (own !== undefined && formOf(own) === 'binary') {
      const hint = 'Turn it into text with "modbuild convert", and give each new string a name in place of its id.'
      draft.refuse('An installer adds strings to the game, and does not take a whole talk table', { file: own }, hint)
      continue
    }
    const source = await patchedTalkTable(parts)
    for (const entry of source?.entries ?? []) {
      if (own !== undefined || touched.has(String(entry.id ?? entry.name))) all.push(entry)
    }
    language = source?.language ?? language
  }
  const write = (name: string, entries: readonly SourceEntry[]): void => {
    const numbered = entries.map((entry, id) => ({ ...entry, id }))
    if (entries.length > 0) context.emit(name, writeTlk({ version: 'V3.0', language, entries: numbered }))
  }
  const [added, replaced] = [all.filter(({ id }) => id === undefined), all.filter(({ id }) => id !== undefined)]
  write(APPEND_FILE, added)
  write(REPLACE_FILE, replaced)
  if (added.some(({ feminine }) => feminine !== undefined)) {
    write(
      APPEND_FEMININE_FILE,
      added.map((entry) => ({ ...entry, text: entry.feminine ?? entry.text })),
    )
  }
  for (const { text, feminine, place } of replaced) {
    if (text === '') draft.refuse('An installer cannot make a string of the game empty', place())
    if (feminine !== undefined) draft.refuse('An installer cannot replace only the feminine form of a string', place())
  }
  const append = ({ name = '' }: SourceEntry, index: number): StringOperation => {
    const token = Number(tokens.assign({ space: STRING_SPACE, name })?.slice('StrRef'.length))
    return { kind: 'append', token, source: APPEND_FILE, index }
  }
  return [
    ...replaced.map(({ id = 0 }, index): StringOperation => ({ kind: 'replace', id, source: REPLACE_FILE, index })),
    ...added.map(append),
  ]
}

/** Gives nothing if the sound set has no patch and uses no token, and so can be copied. */
export async function soundSetOf(draft: Draft, resource: string, built: Content): Promise<Patch<Entry> | undefined> {
  const parts = partsOf(draft, resource)
  const place = { file: parts.patches[0] ?? parts.own }
  if (formOf(place.file) === 'binary') return undefined
  // No strref in a source is negative, so such a number can stand for a token.
  const used: string[] = []
  const resolve = (name: NameReference, at: Place): number => {
    const token = draft.tokens.use(name, at)
    return token === undefined ? (draft.tokens.numberOf(name) ?? 0) : -used.push(token)
  }
  const { sounds = [] } = (await patchedSoundSet(parts, resolve)) ?? {}
  const steps = sounds.flatMap(({ strref }, index): Entry | [] => {
    if (strref >= 0 && !parts.touched.has(String(index))) return []
    if (index < SOUNDS.length) return { key: SOUNDS[index], value: used[-strref - 1] ?? String(strref), place }
    draft.refuse(`An installer can set only the first ${SOUNDS.length} sounds of a set`, place)
    return []
  })
  if (steps.length === 0 && parts.patches.length === 0) return undefined
  const spot = spotOf(resource)
  const replaces = parts.patches.length > 0 ? draft.replaces(spot) : !draft.keeps(spot)
  return { ...spot, source: draft.ship(spot, built), replaces, steps, place }
}
