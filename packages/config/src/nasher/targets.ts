import { type DiagnosticList, didYouMean } from '@modbuild/contract'
import type { Word } from './cfg-syntax.ts'
import type { FieldName, Scope, Scopes } from './sections.ts'
import { parseBoolean } from './user-settings.ts'

/** A target after inheritance, with its variables expanded. */
export interface NasherTarget {
  readonly name: string
  readonly rules: Scope['rules']
  /** Gives its values for a key, without the empty ones. */
  words(field: FieldName): readonly Word[]
}

export type VariableLookup = (name: string) => string | undefined

const NOT_INHERITED: readonly FieldName[] = ['name', 'description', 'parent', 'default']
const VARIABLE = /\$(?:\$|\{([^}]*)\}|([A-Za-z_\x80-\uffff][\w\x80-\uffff]*))/g

/** Gives the targets in nasher's order, so the default target comes first. */
export function resolveTargets(scopes: Scopes, outer: VariableLookup, findings: DiagnosticList): NasherTarget[] {
  const wanted = scopes.package.fields.get('default')?.[0]
  const inherited = new Map<string, Scope>()
  const targets: NasherTarget[] = []

  for (const own of scopes.targets) {
    const name = checkedName(own, inherited, findings)
    if (name === undefined) continue
    const scope = inherit(own, parentOf(own, inherited, findings) ?? scopes.package)
    inherited.set(name, scope)
    const target = expandTarget(name, scope, outer, findings)
    if (isMarkedDefault(own, findings) || name === wanted?.text) targets.unshift(target)
    else targets.push(target)
  }

  if (scopes.targets.length === 0)
    findings.error('nasher/no-target', 'There is no [target] to build', scopes.package.where())
  if (wanted && !inherited.has(wanted.text)) {
    const message = `There is no target "${wanted.text}", so the first is the default`
    findings.warn('config/unknown-target', message, wanted.where(), didYouMean(wanted.text, inherited.keys()))
  }
  return targets
}

function checkedName(scope: Scope, earlier: ReadonlyMap<string, Scope>, findings: DiagnosticList): string | undefined {
  const word = scope.fields.get('name')?.[0]
  if (!word) {
    findings.error('config/missing-key', 'This target needs a name', scope.where())
    return undefined
  }
  const { text, where } = word
  const unfit = /[^\x20-\x7e]|[/\\:*?"<>^|]/u.exec(text)?.[0]
  if (text === 'all')
    findings.error('config/bad-name', 'A target cannot be called "all": that word selects every target', where())
  else if (unfit) findings.error('config/bad-name', `A target's name cannot contain ${JSON.stringify(unfit)}`, where())
  else if (earlier.has(text)) findings.error('config/bad-name', `There is already a target called "${text}"`, where())
  else if (/[A-Z]/.test(text))
    findings.warn(
      'nasher/capitals',
      `"${text}" is accepted here, but nasher 1.1 refuses capitals in a target's name`,
      where(),
    )
  return text
}

function parentOf(scope: Scope, earlier: ReadonlyMap<string, Scope>, findings: DiagnosticList): Scope | undefined {
  const word = scope.fields.get('parent')?.[0]
  if (word && !earlier.has(word.text)) {
    const hint = didYouMean(word.text, earlier.keys()) ?? 'A parent must come earlier in the file.'
    findings.error('config/unknown-target', `There is no target "${word.text}" above this one`, word.where(), hint)
  }
  return word && earlier.get(word.text)
}

function isMarkedDefault(scope: Scope, findings: DiagnosticList): boolean {
  const word = scope.fields.get('default')?.[0]
  return word !== undefined && parseBoolean('default', word, findings)
}

/** A key that the target has replaces the parent's whole list. Only variables merge. */
function inherit(own: Scope, parent: Scope): Scope {
  return {
    where: own.where,
    fields: new Map([...[...parent.fields].filter(([field]) => !NOT_INHERITED.includes(field)), ...own.fields]),
    variables: new Map([...parent.variables, ...own.variables]),
    rules: own.rules.length > 0 ? own.rules : parent.rules,
  }
}

function expandTarget(name: string, scope: Scope, outer: VariableLookup, findings: DiagnosticList): NasherTarget {
  // `$ext` has its value only when a resource is unpacked.
  const variables = new Map([...scope.variables, ['target', name], ['ext', '$ext']])
  const expand = ({ text, where }: Word): Word => ({
    where,
    text: text.replace(VARIABLE, (whole: string, braced?: string, bare?: string): string => {
      const variable = braced ?? bare
      if (variable === undefined) return '$'
      const value = variables.get(variable) ?? (outer(variable) || undefined)
      if (value !== undefined) return value
      const hint =
        didYouMean(variable, variables.keys()) ??
        'Set it under [variables] or in the environment. A plain dollar sign is $$.'
      findings.error('nasher/unknown-variable', `The variable ${whole} has no value`, where(), hint)
      return whole
    }),
  })
  const fields = new Map(
    [...scope.fields].map(([field, words]) => [field, field === 'name' ? words : words.map(expand)]),
  )
  return {
    name,
    rules: scope.rules.map(({ pattern, folder }) => ({ pattern: expand(pattern), folder: expand(folder) })),
    words: (field: FieldName): readonly Word[] => (fields.get(field) ?? []).filter(({ text }) => text !== ''),
  }
}
