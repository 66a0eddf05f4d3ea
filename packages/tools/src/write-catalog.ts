import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CATALOG_FILE } from '../../cli/src/reporters/code-catalog.ts'
import { ROOT } from './root.ts'

/** Gives the command what the manual says of each code, for SARIF's rules and to notice a mistyped one. */
export function writeCatalog(): void {
  const rows = readFileSync(join(ROOT, 'docs/findings.md'), 'utf8').matchAll(/^\| (`.*?`) \| (.*) \|$/gm)
  const entries = [...rows].flatMap(([, codes, meaning]) => {
    // Links lead to other pages, which a reader of SARIF does not have.
    const text = meaning.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1').trim()
    return (codes.match(/[^`, ]+/g) ?? []).map((code) => [code, text])
  })
  writeFileSync(join(ROOT, CATALOG_FILE), JSON.stringify(entries))
}
