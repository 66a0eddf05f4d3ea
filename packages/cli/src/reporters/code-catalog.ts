import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** In the package. It is made from `docs/findings.md`, and kept out of the bundle since few runs need it. */
export const CATALOG_FILE = 'dist/findings.json'

/** The built-in diagnostic codes. One that ends in `*` stands for any ending. */
export class CodeCatalog {
  readonly codes: readonly string[]
  readonly #meanings: ReadonlyMap<string, string>

  constructor(packageRoot: string) {
    this.#meanings = new Map(JSON.parse(readFileSync(join(packageRoot, CATALOG_FILE), 'utf8')))
    this.codes = [...this.#meanings.keys()]
  }

  /** In Markdown. */
  meaningOf(code: string): string | undefined {
    const covers = (entry: string): boolean => entry.endsWith('*') && code.startsWith(entry.slice(0, -1))
    return this.#meanings.get(code) ?? this.#meanings.get(this.codes.find(covers) ?? code)
  }
}
