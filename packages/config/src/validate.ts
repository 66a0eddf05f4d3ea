import { DiagnosticList, didYouMean } from '@modbuild/contract'
import type { ErrorObject, ValidateFunction } from 'ajv'
import { settle } from './config-error.ts'
import { validate } from './generated/config-validator.ts'
import type { KeyPath, Locator, RawConfig } from './raw-config.ts'
import type { Config } from './types.ts'

/** What people who come from nasher or a bundler write, where the spelling is too far off for a suggestion. */
const OTHER_WORDS: ReadonlyMap<string, string> = new Map([
  ['file', 'out'],
  ['output', 'out'],
  ['include', 'sources'],
  ['src', 'sources'],
  ['filter', 'omit'],
  ['skipCompile', 'skip'],
  ['dependsOn', 'uses'],
])

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: 'text',
  array: 'a list',
  object: 'a set of keys and values',
  boolean: 'true or false',
  number: 'a number',
  integer: 'a whole number',
}

/** Holds a config to `schemas/config.schema.json`, and words each fault for the person who wrote it. */
export function validateConfig({ value, locate }: RawConfig): Config {
  const check = validate as unknown as ValidateFunction<Config>
  if (check(value)) return value
  const errors = check.errors ?? []
  const findings = new DiagnosticList()
  for (const error of errors) {
    if (!isEcho(error, errors)) explain(error, locate, findings)
  }
  settle(findings)
  throw new Error('The schema refused the config and gave no reason')
}

/** A required key that is only misspelt is one fault, and so is a bad target name, which ajv reports twice. */
function isEcho(error: ErrorObject, all: readonly ErrorObject[]): boolean {
  if (error.propertyName !== undefined || error.keyword === 'if') return true
  if (error.keyword !== 'required') return false
  const hint = `Did you mean "${error.params.missingProperty}"?`
  return all.some(
    (other) =>
      other.keyword === 'additionalProperties' && other.instancePath === error.instancePath && keyHint(other) === hint,
  )
}

function explain(error: ErrorObject, locate: Locator, findings: DiagnosticList): void {
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
  const { keyword, params, data } = error
  const subject = path.length === 0 ? 'The config' : `"${path.join('.')}"`
  const badValue = (message: string, hint?: string): void =>
    findings.error('config/bad-value', `${subject} ${message}`, locate(path, 'value')(), hint)

  if (keyword === 'additionalProperties') {
    const key: string = params.additionalProperty
    findings.error(
      'config/unknown-key',
      `${subject} has no key "${key}"`,
      locate([...path, key], 'key')(),
      keyHint(error),
    )
  } else if (keyword === 'required') {
    findings.error('config/missing-key', `${subject} needs the key "${params.missingProperty}"`, locate(path, 'key')())
  } else if (keyword === 'propertyNames') {
    const message = `"${params.propertyName}" cannot be a target's name`
    const hint = 'Use letters, digits, "_", "." and "-", starting with a letter or digit.'
    findings.error('config/bad-name', message, locate([...path, params.propertyName], 'key')(), hint)
  } else if (keyword === 'enum') {
    const allowed: unknown[] = params.allowedValues
    const words = allowed.filter((item) => typeof item === 'string')
    const choices = allowed.map((item) => JSON.stringify(item)).join(', ')
    badValue(`must be one of ${choices}, but is ${describe(data)}`, didYouMean(String(data), words))
  } else if (keyword === 'type') {
    const wanted = [params.type].flat().map((type: string) => TYPE_WORDS[type])
    const isFactory = typeof data === 'function' && path[0] === 'plugins'
    badValue(`must be ${wanted.join(' or ')}, but is ${describe(data)}`, isFactory ? 'Call it: myPlugin().' : undefined)
  } else if (keyword === 'pattern' && data !== '') {
    badValue(...patternFault(path, data))
  } else if (keyword === 'minimum' || keyword === 'maximum') {
    badValue(`must be at ${keyword === 'minimum' ? 'least' : 'most'} ${params.limit}, but is ${describe(data)}`)
  } else {
    badValue('must not be empty')
  }
}

function patternFault(path: KeyPath, data: unknown): [message: string, hint?: string] {
  if (path.at(-1) === 'minGameVersion')
    return [`must be two to four numbers with dots, such as "1.89", but is ${describe(data)}`]
  if (path.at(-1) === 'talkTable') return [`must be a name without a folder, but is ${describe(data)}`]
  if (path[0] === 'remoteCache') return ['must be a URL that starts with http:// or https://']
  if (path.at(-1) === 'sha256') return [`must be 64 hexadecimal digits, but is ${describe(data)}`]
  if (path.at(-1) === 'url') return ['must start with https:// or http://, and have no spaces']
  if (path.join('.') === 'release.name') return [`must be fit for a file's name, but is ${describe(data)}`]
  return [`has a control character: ${describe(data)}`, 'In quotes a backslash starts an escape. Use / in paths.']
}

function keyHint({ params, parentSchema }: ErrorObject): string {
  const keys = Object.keys(parentSchema?.properties ?? {}).filter((key) => key !== '$schema')
  const ours = OTHER_WORDS.get(params.additionalProperty)
  const word = ours !== undefined && keys.includes(ours) ? ours : params.additionalProperty
  return didYouMean(word, keys) ?? `The keys here are: ${keys.join(', ')}.`
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return 'empty'
  if (typeof value === 'function') return 'a function'
  if (typeof value === 'object') return Array.isArray(value) ? TYPE_WORDS.array : TYPE_WORDS.object
  return typeof value === 'string' ? JSON.stringify(value) : String(value)
}
