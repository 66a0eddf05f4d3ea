// A package's entry point lists all that the package offers, so importing it would load all of that. In the bundle and
// in the published types, each import therefore goes straight to the file that defines its name.

import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { memoize } from '@modbuild/contract'

const ENTRY_HEADER = '// What other packages may use.'
const STATIC = /^((?:import|export)(?: type)?) \{([^}]*)\} from '(@modbuild\/[^']+)';?/gm
const LAZY = /import\(['"](@modbuild\/[^'"]+)['"]\)(\)?\.(\w+))?/g

const require = createRequire(import.meta.url)

/** The file behind each name of an entry point. An entry point with code of its own has none. */
const filesOf: (path: string) => ReadonlyMap<string, string> = memoize((path: string): ReadonlyMap<string, string> => {
  const text = readFileSync(path, 'utf8')
  const lines = text.startsWith(ENTRY_HEADER) ? text.matchAll(/^export (?:type )?(\*|\{[^}]*\}) from '([^']+)'/gm) : []
  return new Map(
    [...lines].flatMap(([, list, from]) => {
      const file = createRequire(path).resolve(from)
      const names =
        list === '*' ? readFileSync(file, 'utf8').match(/(?<=^export (async )?\w+\*? )\w+/gm) : list.match(/\w+/g)
      return (names ?? []).map((name): [string, string] => [name, filesOf(file).get(name) ?? file])
    }),
  )
})

/** `spell` turns the absolute path of a source file into a specifier. */
export function withDirectImports(text: string, spell: (file: string) => string = String): string {
  const specifierOf = (entry: string, name: string): string => {
    const path = require.resolve(entry)
    return JSON.stringify(spell(filesOf(path).get(name) ?? path))
  }
  const split = (_all: string, keyword: string, list: string, entry: string): string =>
    Array.from(list.matchAll(/(type )?(\w+)( as \w+)?/g), ([, type = '', name, alias = '']) => {
      return `${keyword} ${type}{ ${name}${alias} } from ${specifierOf(entry, name)};`
    }).join('')
  return text
    .replace(STATIC, split)
    .replace(LAZY, (_all, entry, rest = '', name) => `import(${specifierOf(entry, name)})${rest}`)
}
