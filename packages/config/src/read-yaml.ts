import { DiagnosticList } from '@modbuild/contract'
import { composeYaml, cutAtHash } from '@modbuild/io'
import { type Document, isAlias, isMap, isNode, isPair, isScalar, isSeq, type Node, visit } from 'yaml'
import { fatal, type LazyPlace, settle } from './config-error.ts'
import { type ConfigText, refuseMergeConflict } from './config-text.ts'
import type { KeyPath, RawConfig } from './raw-config.ts'

const QUOTE_HINT = 'Put a glob in single quotes: YAML gives *, !, { and [ meanings of its own.'
/** Players read the values of these keys. */
const PROSE_KEYS: readonly string[] = ['name', 'description']
export const NUMERIC_KEYS: readonly unknown[] = [
  'optimize',
  'timeout',
  'truncateFloats',
  'groupId',
  'fileLimit',
  'bitRate',
]

export function readYaml(source: ConfigText): RawConfig {
  const document = composeYaml(
    source.text,
    { merge: true },
    (message: string, offset: number): Error => fatal(source.where(offset), 'yaml/too-deep', message),
  )
  const findings = new DiagnosticList()

  // What follows a first syntax error is mostly its echo.
  const [problem] = [...document.errors, ...document.warnings]
  if (problem) {
    refuseMergeConflict(source)
    const where = source.where(problem.pos[0], problem.pos[1] - problem.pos[0])
    const hint = syntaxHint(problem.code, where().frame?.text ?? '', source.text)
    const message =
      problem.code === 'MULTIPLE_DOCS' ? 'A config is one YAML document, and a second starts here' : problem.message
    throw fatal(where, 'config/syntax', message, hint)
  }

  visit(document, {
    Alias(_, node): void {
      if (node.resolve(document)) return
      findings.error('config/syntax', `"*${node.source}" refers to no anchor`, spotOf(source, node)(), QUOTE_HINT)
    },
    // Few keys take a number. Elsewhere the spelling counts: version 1.80 is not 1.8.
    Scalar(_, node, ancestors): void {
      const parent = ancestors.at(-1)
      const isNumeric = isPair(parent) && isScalar(parent.key) && NUMERIC_KEYS.includes(parent.key.value)
      if (typeof node.value === 'number' && !isNumeric) node.value = node.source
      else if (isNumeric && /^\d+(\.\d+)?$/.test(String(node.value))) node.value = Number(node.value)
      const isProse = isPair(parent) && parent.value === node && PROSE_KEYS.includes(String(parent.key))
      const cut = isProse && node.range && cutAtHash(source.text, node.range[0], node.range[1] - node.range[0])
      if (cut) findings.warn(cut.code, cut.message, source.where(cut.offset)(), cut.hint)
    },
  })
  const warnings = settle(findings)

  return {
    value: toValue(document, source),
    locate: (path: KeyPath, part: 'key' | 'value'): LazyPlace => spotOf(source, nodeAt(document, path, part)),
    files: [source.path],
    codeHash: '',
    warnings,
  }
}

function syntaxHint(code: string, line: string, text: string): string | undefined {
  if (code === 'BAD_DQ_ESCAPE') return 'In a path use /, or single quotes.'
  if (/[*!{]/.test(line)) return QUOTE_HINT
  if (text.includes('\xa0')) return 'The file has no-break spaces, as text from a web page does. Make them plain ones.'
  return undefined
}

function toValue(document: Document, source: ConfigText): unknown {
  try {
    return document.toJS()
  } catch (error) {
    // Aliases that multiply without end, or a merge of something that is no map.
    throw fatal(source.where(), 'config/syntax', (error as Error).message)
  }
}

function nodeAt(document: Document, path: KeyPath, part: 'key' | 'value'): Node | undefined {
  let key: unknown
  let value: unknown = document.contents
  for (const step of path) {
    const parent = isAlias(value) ? value.resolve(document) : value
    const pair = isMap(parent) ? parent.items.find((item) => String(item.key) === step) : undefined
    const item = isSeq(parent) ? parent.items[Number(step)] : undefined
    if (!pair && !item) break
    key = pair?.key ?? item
    value = pair ? pair.value : item
  }
  const isWritten = isScalar(value) && value.source !== ''
  const node = (part === 'value' && isWritten ? value : key) ?? value
  return isNode(node) ? node : undefined
}

function spotOf(source: ConfigText, node: Node | undefined): LazyPlace {
  return node?.range ? source.where(node.range[0], node.range[1] - node.range[0]) : source.where()
}
