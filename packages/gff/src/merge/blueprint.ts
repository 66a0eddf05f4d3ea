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
import { textOptions } from '../options.ts'

/** The rules for the lists of blueprints are the same in each type of file. */
const ruleOfList = (list: string): ReturnType<typeof ruleOf> => ruleOf(`    ${list}`)

function partsOf(text: string): Part {
  return nodeParts(text, 'yaml', {
    recordDepth: -1,
    keyOf: (_: JsonNode, index: number, list: string) => (ruleOfList(list).byPosition ? String(index) : undefined),
    keysOf: (item: Tree, list: string) => ruleOfList(list).keys?.flatMap((names) => keyOf(item, names) ?? []),
    name: (keys: readonly string[]): string => keys.join(', ') || 'the whole file',
  })
}

export function mergeBlueprint(files: Versions<ComparedFile>, context: MergeContext): MergedFile {
  const merged = mergeTexts(files, {
    form: 'yaml',
    codePage: textOptions(context).encoding,
    parse: ([base, ours, theirs]) => ({
      parts: [base === undefined ? base : partsOf(base), partsOf(ours), partsOf(theirs)],
    }),
  })
  for (const side of merged.sides) parseYaml(new SourceText(decodeText(side, { keepStrayBytes: true })))
  return merged
}
