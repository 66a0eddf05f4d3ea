import { gapsOf, type Inside, isSameNumber, nameInWords, type Part, textsAround } from '@modbuild/changes'
import {
  type ComparedFile,
  groupBy,
  type MergedFile,
  once,
  type Step,
  type Tree,
  type Versions,
} from '@modbuild/contract'
import { getEncoding, mergeTexts, restoreStrayBytes } from '@modbuild/io'
import { DocumentTree, type ElementTree } from './changes/tree.ts'
import type { Element } from './document.ts'
import { readXtbl } from './reader.ts'
import { xtblWording } from './wording.ts'

const PUNCTUATION = { separator: '', comment: '<!--[^]*?-->' }

function partsOf(text: string, resource: string): Part {
  const top = new DocumentTree(readXtbl(restoreStrayBytes(text), resource))
  const source = top.element.file.source.text
  const partOf = (tree: ElementTree, path: readonly Step[], isListed: boolean): Part => {
    const { element, type, value, items } = tree
    const whole = path.length > 0 ? element : { start: 0, end: source.length }
    const inside = (): Inside | undefined => {
      if (element.text !== '') return undefined
      const byTag = groupBy(element.children, ({ key }: Element): string => key)
      // A tag without a name says nothing about an entry of a list, such as a Flag in Flags.
      const isEntry = ({ key, name }: Element): boolean =>
        name === '' && (byTag.get(key)?.length !== 1 || element.key === `${key}s`)
      const parts = items.map(
        (item: ElementTree, index: number): Part => partOf(item, [...path, { index }], isEntry(item.element)),
      )
      return {
        ...gapsOf(
          textsAround(whole, element.children, (start, end) => source.slice(start, end)),
          PUNCTUATION,
        ),
        parts,
      }
    }
    const meaning: Tree = isListed ? { type, value, items } : tree
    const name = (): string => nameInWords(xtblWording(resource), path, top)
    return {
      text: source.slice(whole.start, whole.end),
      kind: type,
      tree: (): Tree => meaning,
      name,
      inside: once(inside),
    }
  }
  return partOf(top, [], false)
}

export function mergeXtbl(resource: string, files: Versions<ComparedFile>): MergedFile {
  const merged = mergeTexts(files, {
    form: 'xtbl',
    codePage: getEncoding('windows-1252'),
    isAlike: (old: Tree, now: Tree): boolean => old.type === now.type && isSameNumber(old.value, now.value),
    parse: ([base, ours, theirs]) => ({
      parts: [base === undefined ? base : partsOf(base, resource), partsOf(ours, resource), partsOf(theirs, resource)],
    }),
  })
  for (const side of merged.sides) readXtbl(side, resource)
  return merged
}
