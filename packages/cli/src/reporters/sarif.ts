import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Diagnostic } from '@modbuild/contract'
import { type CodeCatalog, VERSION } from '@modbuild/workspace'
import { entriesThatFit, textOf } from './limits.ts'
import { type Anchor, Repository } from './repository.ts'

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json'
const LEVELS = { error: 'error', warning: 'warning', info: 'note' } as const
const BASE = 'SRCROOT'
/** GitHub keeps 100 places of a result, and the result's own is one of them. */
const MAX_RELATED = 99

/** A viewer takes `[a](b)` for a link and `{0}` for an argument, even in plain text. */
function literal(text: string): string {
  const unlinked = text.includes('](') ? text.replace(/[\\[\]]/g, '\\$&') : text
  return /\{\d+\}/.test(unlinked) ? unlinked.replace(/[{}]/g, '$&$&') : unlinked
}

function ruleOf(id: string, catalog: CodeCatalog): object {
  const meaning = catalog.meaningOf(id) ?? `A finding of the kind "${id}", from a plugin.`
  const plain = literal(meaning.replaceAll('`', ''))
  const advice = `Unless it stops a file from being built, the config's "checks" can change what ${id} counts as.`
  return {
    id,
    shortDescription: { text: plain.split(/(?<=\.) (?=[A-Z])/)[0] },
    fullDescription: { text: plain },
    help: { text: `${plain} ${advice}`, markdown: `${meaning}\n\n${advice}` },
    properties: { tags: [id.split('/')[0]] },
  }
}

/** Code scanning refuses a whole log for one result without a place, so the config stands in where there is none. */
function locationsOf({ path, line, column, endLine, endColumn }: Anchor): object[] {
  if (path === undefined) return []
  // Through bytes, since half of a surrogate pair cannot be encoded.
  const uri = Buffer.from(path).toString().split('/').map(encodeURIComponent).join('/')
  const region = line && { startLine: line, startColumn: column, endLine: endLine ?? line, endColumn }
  return [{ physicalLocation: { artifactLocation: { uri, uriBaseId: BASE }, region } }]
}

/** A SARIF 2.1.0 log, as code-scanning services take it. */
export function sarifLog(diagnostics: readonly Diagnostic[], root: string, catalog: CodeCatalog): object {
  const repository = new Repository(root)
  const results = entriesThatFit(diagnostics, (diagnostic) => {
    const { severity, code } = diagnostic
    const anchor = repository.anchor(diagnostic)
    const elsewhere = !anchor.isExact && anchor.label && `in ${anchor.label}`
    return {
      ruleId: code,
      level: LEVELS[severity],
      message: { text: literal([textOf(diagnostic), elsewhere].filter(Boolean).join('\n')) },
      locations: locationsOf(anchor),
      relatedLocations: diagnostic.related?.slice(0, MAX_RELATED).flatMap((other, id) =>
        locationsOf(repository.anchor({ file: diagnostic.file, ...other })).map((place) => ({
          ...place,
          id,
          message: { text: literal(other.message) },
        })),
      ),
    }
  })
  const codes = [...new Set(results.map(({ ruleId }) => ruleId))].sort()
  const rules = codes.map((code) => ruleOf(code, catalog))
  const run = {
    tool: { driver: { name: 'modbuild', version: VERSION, semanticVersion: VERSION, rules } },
    originalUriBaseIds: { [BASE]: { uri: pathToFileURL(join(repository.top, '/')).href } },
    columnKind: 'utf16CodeUnits',
    results: results.map((result) => ({ ...result, ruleIndex: codes.indexOf(result.ruleId) })),
  }
  return { $schema: SCHEMA, version: '2.1.0', runs: [run] }
}
