import { type Diagnostic, type HasParts, type Json, type TaskContext, unlessFaulty } from '@modbuild/contract'
import {
  ANY_RESOURCE,
  CATALOG,
  type CatalogEntry,
  type GameId,
  gameProfile,
  inFile,
  LANGUAGES_PART,
  type Language,
  linesPart,
  originalOf,
} from '@modbuild/games'
import { type PoEntry, readPo } from './po.ts'
import { isFuzzy } from './update.ts'

/** Matches what the game replaces in a text: `<FirstName>`, `<Lord/Lady>`, `<CUSTOM100>`, `</Start>` or a colour. */
const TOKEN = /<\/?[A-Za-z][\w/]*>/g
/** A context is the name of a resource, and then says where in it the text is. */
const CONTEXT = /^(.+?\.\w+)(?: (.*))?$/s

/** The games put a pronoun or a title in such a token, and another language may well do without that word. */
function isGendered(token: string): boolean {
  return /\w\//.test(token)
}

function lostTokens({ original, translation }: PoEntry): string[] {
  const kept = new Set(translation.match(TOKEN))
  return [...new Set(original.match(TOKEN))].filter((token: string): boolean => !kept.has(token) && !isGendered(token))
}

function checkEntries(entries: readonly PoEntry[], file: string): Diagnostic[] {
  const at = ({ line }: PoEntry) => ({ severity: 'warning', file, line, column: 1 }) as const
  const findings = entries.flatMap((entry: PoEntry): Diagnostic | [] => {
    const lost = isFuzzy(entry) ? [] : lostTokens(entry)
    const [message, hint] = [
      `The translation lacks ${lost.join(', ')}`,
      'Copy each token as it is. The game fills it in.',
    ]
    return lost.length > 0 ? { ...at(entry), code: 'po/tokens', message, hint } : []
  })
  const [first, ...others] = entries.filter(isFuzzy)
  if (!first) return findings
  const message = 'This translation is marked as fuzzy, so it is not used'
  const more = others.length > 0 ? ` The file has ${others.length} more with that mark.` : ''
  return [
    ...findings,
    { ...at(first), code: 'po/stale', message, hint: `Check it, and delete the word "fuzzy".${more}` },
  ]
}

/** Sorts the translations of all of a target's PO files by the resources that they are for. */
export function buildCatalog(context: TaskContext): HasParts {
  const profile = gameProfile(context.setting<GameId>('game'))
  const languages: (Language & { file: string })[] = []
  const parts = new Map<string, Json[]>([[LANGUAGES_PART, languages as unknown as Json[]]])
  const add = (part: string, value: CatalogEntry | number): void => {
    if (!parts.get(part)?.push(value as Json)) parts.set(part, [value as Json])
  }
  for (const file of context.sources(CATALOG)) {
    const read = () => inFile(file, () => readPo(context.read(file).bytes, file, profile))
    const { language, entries = [] } = unlessFaulty(read, (fault: Diagnostic): void => context.report(fault)) ?? {}
    if (!language) continue
    const twin = languages.find(({ code }): boolean => code === language.code)
    if (twin) {
      const message = `The target already has its ${language.name} texts in ${twin.file}`
      context.report({ severity: 'error', code: 'po/duplicate', message, hint: 'Join the two with msgcat.', file })
      continue
    }
    languages.push({ ...language, file })
    const translated = entries.filter(({ isObsolete, translation }) => !isObsolete && translation.trim() !== '')
    for (const finding of checkEntries(translated, file)) context.report(finding)
    for (const { context: place, original, translation, line } of translated.filter((entry) => !isFuzzy(entry))) {
      const [, resource = ANY_RESOURCE, where = ''] = CONTEXT.exec(place) ?? []
      add(resource.toLowerCase(), [language.code, where, originalOf(original), translation.trim()])
      add(linesPart(resource.toLowerCase()), line as number)
    }
  }
  return { parts: Object.fromEntries(parts) }
}
