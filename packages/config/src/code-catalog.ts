import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Plugin } from '@modbuild/contract'

/** The built-in codes have a file of their own in the package, since few runs need them. */
export const CATALOG_FILE = 'dist/findings.json'

/** The diagnostic codes of modbuild and of the user's plugins. One that ends in `*` stands for any ending. */
export class CodeCatalog {
  readonly codes: readonly string[]
  readonly #meanings: ReadonlyMap<string, string>

  constructor(packageRoot: string, plugins: readonly Plugin[] = []) {
    const lists: Plugin['codes'][] = [
      JSON.parse(readFileSync(join(packageRoot, CATALOG_FILE), 'utf8')),
      ...plugins.map(({ codes }) => codes),
    ]
    const entries = lists.flatMap((list) => Object.entries(list ?? {}))
    this.#meanings = new Map(
      entries.flatMap(([codes, meaning]) => codes.split(/,\s*/).map((code) => [code, String(meaning)])),
    )
    this.codes = [...this.#meanings.keys()]
  }

  /** Gives the meaning as Markdown. */
  meaningOf(code: string): string | undefined {
    const covers = (entry: string): boolean => entry.endsWith('*') && code.startsWith(entry.slice(0, -1))
    return this.#meanings.get(code) ?? this.#meanings.get(this.codes.find(covers) ?? code)
  }
}
