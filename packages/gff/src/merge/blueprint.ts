// A blueprint in YAML is merged as it is written. What it inherits is not in the file, and needs no merging.
import type { Part } from '@modbuild/changes'
import {
  type ComparedFile,
  type MergeContext,
  type MergedFile,
  SourceText,
  type Tree,
  type Versions,
} from '@modbuild/contract'
import { decodeText, type JsonNode, mergeTexts, nodeParts, parseYaml } from '@modbuild/io'
import { keyOf, ruleOf } from '../changes/tree.ts'
import { parseGffName } from '../names.ts'
import { textOptions } from '../options.ts'

/** A list's key may be a path, and may end in a mark such as `(add)`. */
function ruleOfList(type: string, key: string): ReturnType<typeof ruleOf> {
  return ruleOf(type.toUpperCase().padEnd(4) + key.replace(/^.*\.|\s*\(\w+\)$/g, ''))
}

function keysOf(item: Tree, { keys }: ReturnType<typeof ruleOf>): string[] | undefined {
  if (item.value === undefined) return keys?.flatMap((names: readonly string[]) => keyOf(item, names) ?? [])
  // A single value is all that there is to its item, so another value is another item.
  return [`${keys?.find(({ length }): boolean => length === 1)?.[0]}=${item.value}`]
}

function partsOf(text: string, type: string): Part {
  return nodeParts(text, 'yaml', {
    recordDepth: -1,
    keyOf: (_: JsonNode, index: number, list: string) =>
      ruleOfList(type, list).byPosition ? String(index) : undefined,
    keysOf: (item: Tree, list: string) => keysOf(item, ruleOfList(type, list)),
    isOrdered: (list: string): boolean => ruleOfList(type, list).ordered ?? false,
    name: (keys: readonly string[]): string => keys.join(', ') || 'the whole file',
  })
}

export function mergeBlueprint(files: Versions<ComparedFile>, context: MergeContext): MergedFile {
  const type = parseGffName(files[1].path)?.extension ?? ''
  const merged = mergeTexts(files, {
    form: 'yaml',
    codePage: textOptions(context).encoding,
    parse: ([base, ours, theirs]) => ({
      parts: [base === undefined ? base : partsOf(base, type), partsOf(ours, type), partsOf(theirs, type)],
    }),
  })
  for (const side of merged.sides) parseYaml(new SourceText(decodeText(side, { keepStrayBytes: true })))
  return merged
}
