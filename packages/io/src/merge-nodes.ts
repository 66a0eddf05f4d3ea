// Gives the parts of JSON and YAML that hold plain data.
import {
  firstLineEnd,
  gapsOf,
  type Inside,
  leaf,
  type Part,
  record,
  type Stretch,
  textsAround,
} from '@modbuild/changes'
import { once, SourceText, type Tree } from '@modbuild/contract'
import { type JsonNode, parseJson } from './json.ts'
import { parseYaml } from './yaml.ts'

export interface NodeRules {
  /** Gives what an item of a list is known by. `list` is the list's own key. Items that have nothing of the kind are paired by their trees. */
  keyOf?(item: JsonNode, index: number, list: string): string | undefined
  /** Gives the keys for the tree of such an item. */
  keysOf?(item: Tree, list: string): string[] | undefined
  /** Says whether it is a conflict if the sides put this list into different orders. */
  isOrdered?(list: string): boolean
  /** Names the place that these keys lead to. */
  name(keys: readonly string[]): string
  /** The parts at this depth are one value if both sides add them. */
  readonly recordDepth: number
}

const JSON_COMMENT = String.raw`//[^\r\n]*|/\*[^]*?\*/`
/** The dash before an item is layout too. */
const YAML_COMMENT = String.raw`#[^\r\n]*|-(?=\s)`

export function scalarText(node: JsonNode | undefined): string | undefined {
  return node?.kind === 'string' ? node.value : node && 'text' in node ? node.text : undefined
}

function treeOf(node: JsonNode): Tree {
  if (node.kind === 'array') return { type: 'list', items: node.items.map(treeOf) }
  if (node.kind !== 'object') return leaf('value', scalarText(node) ?? '')
  return record(
    'record',
    node.members.map(({ key, value }) => [key.value, treeOf(value)]),
  )
}

export function nodeParts(text: string, form: 'json' | 'yaml', rules: NodeRules): Part {
  const source = new SourceText(text)
  const isFlow = ({ offset }: JsonNode): boolean => text[offset] === '{' || text[offset] === '['
  /** The range of a block of YAML runs on over the line breaks and comments after it. */
  const endOf = (node: JsonNode): number => {
    const last =
      node.kind === 'object' ? node.members.at(-1)?.value : node.kind === 'array' ? node.items.at(-1) : undefined
    if (last && !isFlow(node)) return endOf(last)
    return node.offset + text.slice(node.offset, node.offset + node.length).trimEnd().length
  }
  const childrenOf = (
    node: JsonNode,
    list: string,
  ): (readonly [key: string | undefined, start: number, value: JsonNode])[] | undefined => {
    if (node.kind === 'object') return node.members.map(({ key, value }) => [key.value, key.offset, value])
    if (node.kind === 'array')
      return node.items.map((item: JsonNode, index: number) => [rules.keyOf?.(item, index, list), item.offset, item])
    return node.kind === 'null' ? [] : undefined
  }
  const partOf = (node: JsonNode, whole: Stretch, keys: readonly string[]): Part => {
    const list = keys.at(-1) ?? ''
    const inside = (): Inside | undefined => {
      const children = childrenOf(node, list)
      if (!children) return undefined
      const hasKeys = children.every(([key]): boolean => key !== undefined)
      const spans = children.map(([, start, value]): Stretch => ({ start, end: endOf(value) }))
      const parts = children.map(([key, , value], at): Part => {
        const part = partOf(value, spans[at], [...keys, key ?? `item ${at + 1}`])
        const tree = once((): Tree => ({ ...part.tree(), keys: rules.keysOf?.(part.tree(), list) }))
        return hasKeys ? part : { ...part, ids: undefined, tree }
      })
      const between = textsAround(whole, spans, (start, end): string => text.slice(start, end))
      const punctuation = {
        separator: isFlow(node) ? ',' : '',
        comment: form === 'json' ? JSON_COMMENT : YAML_COMMENT,
        isByLines: !isFlow(node),
      }
      const indent = ' '.repeat(source.locate(spans[0]?.start ?? 0).column - 1)
      return { ...gapsOf(between, punctuation, firstLineEnd(text) + indent), parts, isOrdered: rules.isOrdered?.(list) }
    }
    return {
      text: text.slice(whole.start, whole.end),
      ids: [keys.at(-1)?.toLowerCase()],
      isNewAsWhole: keys.length === rules.recordDepth,
      tree: (): Tree => treeOf(node),
      name: (): string => rules.name(keys),
      inside: once(inside),
    }
  }
  return partOf(form === 'json' ? parseJson(source) : parseYaml(source), { start: 0, end: text.length }, [])
}
