import { type DiagnosticList, didYouMean } from '@modbuild/contract'
import type { LazyPlace } from '../config-error.ts'
import type { CfgEntry, Word } from './cfg-syntax.ts'

const SINGLE_KEYS = [
  'name',
  'description',
  'file',
  'parent',
  'default',
  'branch',
  'modName',
  'modDescription',
  'modMinGameVersion',
] as const
const SOURCE_KEYS = ['include', 'exclude', 'filter', 'skipCompile'] as const
const LIST_KEYS = ['group', 'flags', ...SOURCE_KEYS] as const
/** nasher accepts these and does nothing with them. */
const UNUSED_KEYS: readonly string[] = ['version', 'url', 'author']
const KNOWN_KEYS: readonly string[] = [...SINGLE_KEYS, ...LIST_KEYS, ...UNUSED_KEYS, 'source']
/** Keys of user.cfg that people expect to work in nasher.cfg. */
const USER_KEYS =
  /^(useModuleFolder|removeUnusedAreas|removeDeleted|truncateFloats|installDir|onMultipleSources|(nss|gff|tlk|erf)(Flags|Format|Compiler|Util))$/i

const PARTS = ['sources', 'rules', 'variables']
const SECTIONS = ['package', 'target', ...PARTS, ...PARTS.flatMap((part) => [`package.${part}`, `target.${part}`])]

export type FieldName = (typeof SINGLE_KEYS)[number] | (typeof LIST_KEYS)[number]

/** What the package or one target says, before inheritance and variables. */
export interface Scope {
  /** This is where the header of its section stands. */
  readonly where: LazyPlace
  /** A key that cannot repeat has one word. */
  readonly fields: Map<FieldName, readonly Word[]>
  readonly variables: Map<string, string>
  readonly rules: { readonly pattern: Word; readonly folder: Word }[]
}

export interface Scopes {
  readonly package: Scope
  readonly targets: readonly Scope[]
}

/** Sorts a file's keys into the package and the targets. */
export function gatherScopes(entries: readonly CfgEntry[], file: LazyPlace, findings: DiagnosticList): Scopes {
  const top = emptyScope(file)
  const targets: Scope[] = []
  let section = 'none'

  for (const entry of entries) {
    const scope = targets.at(-1) ?? top
    if ('section' in entry) {
      const name = entry.section.text.toLowerCase()
      const fault = sectionFault(name, section === 'none', scope === top)
      if (fault)
        findings.error(
          'nasher/bad-section',
          `[${entry.section.text}] ${fault}`,
          entry.section.where(),
          SECTIONS.includes(name) ? undefined : didYouMean(name, SECTIONS),
        )
      if (name === 'target') targets.push(emptyScope(entry.section.where))
      section = fault ? 'faulty' : name.slice(name.indexOf('.') + 1)
      continue
    }

    const { key } = entry
    const value = entry.value ?? { text: '', where: key.where }
    if (section === 'none')
      findings.warn('nasher/ignored-key', `"${key.text}" is ignored, because it is in no section`, key.where())
    else if (section === 'variables') scope.variables.set(key.text, value.text)
    else if (section === 'rules') addRule(scope, key, value, findings)
    else if (section === 'sources') addSourceKey(scope, key, value, entry.value === undefined, findings)
    else if (section !== 'faulty') addMainKey(scope, key, value, entry.value === undefined, findings)
  }
  return { package: top, targets }
}

function emptyScope(where: LazyPlace): Scope {
  return { where, fields: new Map(), variables: new Map(), rules: [] }
}

function sectionFault(name: string, isFirst: boolean, inPackage: boolean): string | undefined {
  if (!SECTIONS.includes(name)) return 'is no section of a nasher.cfg'
  if (name === 'package' && !isFirst) return 'can only be the first section'
  if (name.startsWith('package.') && !inPackage) return 'must come before the first [target]'
  if (name.startsWith('target.') && inPackage) return 'must come after a [target]'
  return undefined
}

const UNQUOTED_HINT = 'If it is part of the value before it, put that value in double quotes.'

function addSourceKey(scope: Scope, key: Word, value: Word, isAlone: boolean, findings: DiagnosticList): void {
  if (!KNOWN_KEYS.includes(key.text)) {
    const hint =
      didYouMean(key.text, SOURCE_KEYS) ?? (isAlone ? UNQUOTED_HINT : `Its keys are: ${SOURCE_KEYS.join(', ')}.`)
    findings.error('nasher/unknown-key', `[sources] has no key "${key.text}"`, key.where(), hint)
    return
  }
  if (!isOneOf(SOURCE_KEYS, key.text)) {
    const message = `"${key.text}" does not belong in [sources]: it is accepted here, but nasher 1.1 refuses it`
    findings.warn('nasher/misplaced-key', message, key.where(), 'Move it up, under [package] or [target].')
  }
  setField(scope, key, value, findings)
}

/** nasher turns any key that it does not know into an unpack rule, so a slip passes unseen there. */
function addMainKey(scope: Scope, key: Word, value: Word, isAlone: boolean, findings: DiagnosticList): void {
  if (KNOWN_KEYS.includes(key.text)) {
    setField(scope, key, value, findings)
  } else if (!isAlone && /[*?[{.]/.test(key.text)) {
    scope.rules.push({ pattern: key, folder: value })
  } else {
    const hint = USER_KEYS.test(key.text)
      ? 'It is a user setting, and belongs in .nasher/user.cfg.'
      : (didYouMean(key.text, KNOWN_KEYS) ?? (isAlone ? UNQUOTED_HINT : undefined))
    findings.warn(
      'nasher/unknown-key',
      `"${key.text}" is no key and is ignored; nasher takes it for an unpack rule`,
      key.where(),
      hint,
    )
  }
}

function addRule(scope: Scope, pattern: Word, folder: Word, findings: DiagnosticList): void {
  if (KNOWN_KEYS.includes(pattern.text)) {
    const message = `"${pattern.text}" is ignored; under [rules] nasher takes it for an unpack rule`
    findings.warn('nasher/misplaced-key', message, pattern.where(), 'Move it above [rules].')
  } else {
    scope.rules.push({ pattern, folder })
  }
}

function setField({ fields }: Scope, key: Word, value: Word, findings: DiagnosticList): void {
  const name = key.text === 'source' ? 'include' : key.text
  if (isOneOf(LIST_KEYS, name)) {
    fields.set(name, [...(fields.get(name) ?? []), value])
  } else if (isOneOf(SINGLE_KEYS, name)) {
    const earlier = fields.get(name)?.[0]
    if (earlier?.text && earlier.text !== value.text) {
      const hint = name === 'name' ? 'Is a [target] line missing above it?' : undefined
      findings.warn(
        'nasher/repeated-key',
        `This "${name}" replaces the one on line ${earlier.where().line}`,
        key.where(),
        hint,
      )
    }
    if (value.text === '') fields.delete(name)
    else fields.set(name, [value])
  }
}

function isOneOf<Name extends string>(names: readonly Name[], word: string): word is Name {
  return names.includes(word as Name)
}
