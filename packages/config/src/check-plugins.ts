import { type DiagnosticList, didYouMean, type Plugin } from '@modbuild/contract'
import type { KeyPath, Locator } from './raw-config.ts'

/** A type's name, a list of one shape, or an object's keys. A key that ends in `?` may be left out. */
type Shape = 'string' | 'function' | readonly [Shape] | { readonly [key: string]: Shape }

const TASK: Shape = { name: 'string', run: 'function' }
const RULE: Shape = { claim: 'function', task: TASK }
const PLUGIN: Shape = {
  'rules?': [RULE],
  'tasks?': [TASK],
  'targetTasks?': [TASK],
  'packagers?': [{ name: 'string', accepts: 'function', 'inputs?': 'function', pack: 'function' }],
  'targetFormats?': [{ name: 'string', 'rules?': [RULE], 'folderOf?': 'function', task: TASK }],
  'scanners?': [{ accepts: 'function', scan: 'function', 'locate?': 'function' }],
  'formats?': [
    {
      hasName: 'function',
      'hasSignature?': 'function',
      'describe?': 'function',
      'keepNotes?': 'function',
      'wording?': 'function',
      'converter?': 'function',
      'data?': { endings: ['string'], read: 'function' },
    },
  ],
  'codes?': {},
  'linker?': { check: 'function', 'resolver?': 'function', 'place?': 'function', 'uses?': 'function' },
  'checkName?': 'function',
  'libraries?': 'function',
}
const HOOKS = Object.keys(PLUGIN).map((key) => key.slice(0, -1))

function* faultsOf(value: unknown, shape: Shape, path: KeyPath): Generator<[path: KeyPath, wanted: string]> {
  if (typeof shape === 'string') {
    if (typeof value !== shape) yield [path, shape === 'string' ? 'text' : 'a function']
  } else if (Array.isArray(shape)) {
    if (!Array.isArray(value)) yield [path, 'a list']
    else for (const [index, item] of value.entries()) yield* faultsOf(item, shape[0], [...path, String(index)])
  } else if (typeof value !== 'object' || value === null) {
    const needed = Object.keys(shape).filter((key) => !key.endsWith('?'))
    yield [path, needed.length > 0 ? `{ ${needed.join(', ')} }` : 'an object']
  } else {
    for (const [marked, inner] of Object.entries(shape)) {
      const key = marked.replace('?', '')
      const item = (value as Record<string, unknown>)[key]
      if (key === marked || item !== undefined) yield* faultsOf(item, inner, [...path, key])
    }
  }
}

/** The schema cannot speak of functions, and nothing checks a config's types. */
export function checkPlugins(plugins: readonly Plugin[], locate: Locator, findings: DiagnosticList): void {
  for (const [index, plugin] of plugins.entries()) {
    const top = ['plugins', String(index)]
    for (const [path, wanted] of faultsOf(plugin, PLUGIN, [])) {
      const message = `In the plugin "${plugin.name}", "${path.join('.')}" must be ${wanted}`
      findings.error('config/bad-value', message, locate([...top, ...path], 'value')())
    }
    // A plugin may have keys of its own, so only a near miss of a hook that it lacks draws a warning.
    const unused = HOOKS.filter((hook) => !(hook in plugin))
    for (const key of Object.keys(plugin).filter((key) => !HOOKS.includes(key))) {
      const hint = didYouMean(key, unused)
      const message = `The plugin "${plugin.name}" has the key "${key}", which is not read`
      if (hint) findings.warn('config/unknown-key', message, locate([...top, key], 'key')(), hint)
    }
  }
}
