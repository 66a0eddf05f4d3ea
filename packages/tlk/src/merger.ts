// Merges talk tables and sound sets entry by entry. An entry is known by its number, or else by its name.
import { gapsOf, leaf, type Part, textsAround } from '@modbuild/changes'
import {
  type ComparedFile,
  type MergeContext,
  type MergedFile,
  type Merger,
  SourceText,
  type Tree,
  type Versions,
} from '@modbuild/contract'
import { type FormatOptions, modEncodings } from '@modbuild/games'
import {
  csvInText,
  type Grid,
  type GridRow,
  gridParts,
  type JsonNode,
  type MergedText,
  mergeConverted,
  mergeTexts,
  nodeParts,
  parseXml,
  type SheetRow,
  scalarText,
  type XmlElement,
} from '@modbuild/io'
import { convertTextFile } from './convert.ts'
import { matchKey, type Shape, SSF_SHAPE, TLK_SHAPE } from './documents/document.ts'
import { isComment, partsOf } from './documents/sheet.ts'
import type { TextFileName } from './names.ts'
import { textWording } from './wording.ts'

/** `pairs` are an entry's keys as they are written, and their values. */
function keyOf(pairs: readonly (readonly [string, string | undefined])[], shape: Shape): string | undefined {
  const valueFor = (wanted: string) =>
    pairs.find(([key]): boolean => matchKey(key, shape.keys, shape) === wanted)?.[1]?.trim()
  return valueFor('id') || valueFor(shape.nameKey) || undefined
}

function nameOf([key, ...rest]: readonly string[], { element }: Shape): string {
  return [`${element} ${key}`, ...rest].join(', ')
}

function sheetGrid(text: string, form: string, shape: Shape): Grid {
  const { sheet, placeOf } = csvInText(text, form === 'tsv' ? '\t' : ',')
  const { rows, top, names } = partsOf(sheet, shape)
  const keys = names.map((name: string) => matchKey(name, shape.keys, shape))
  const rowOf = (row: SheetRow, at: number): GridRow => {
    if (row === rows[top]) return { ...placeOf(row), ids: ['\0'], name: 'the names of the columns' }
    const key =
      keyOf(
        names.map((name, column) => [name, row.cells[column]]),
        shape,
      ) ?? `#${at}`
    return { ...placeOf(row), ids: [key.toLowerCase()], name: nameOf([key], shape) }
  }
  const used = rows
    .slice(Math.max(top, 0))
    .filter((row: SheetRow): boolean => row === rows[top] || !isComment(row, keys, shape))
  return { text, columns: names, rows: used.map(rowOf), delimiter: sheet.delimiter ?? ',', blank: '' }
}

function xmlParts(text: string, shape: Shape): Part {
  const root = parseXml(new SourceText(text))
  const spans = root.children.map(({ offset, length }: XmlElement) => ({ start: offset, end: offset + length }))
  const parts = root.children.map(({ attributes, text: content }: XmlElement, at: number): Part => {
    const key = keyOf(Object.entries(attributes), shape) ?? `#${at}`
    const tree = leaf(`text ${JSON.stringify(Object.entries(attributes).sort())}`, content)
    return {
      text: text.slice(spans[at].start, spans[at].end),
      ids: [key.toLowerCase()],
      tree: () => tree,
      name: () => nameOf([key], shape),
    }
  })
  const between = textsAround({ start: 0, end: text.length }, spans, (start, end): string => text.slice(start, end))
  const label = JSON.stringify(root.attributes)
  const inside = { ...gapsOf(between, { separator: '', comment: '<!--[^]*?-->' }), parts, label }
  return { text, tree: (): Tree => leaf('text', label), name: (): string => 'the settings', inside: () => inside }
}

function partsOfText(text: string, form: 'json' | 'yaml' | 'xml', shape: Shape): Part {
  if (form === 'xml') return xmlParts(text, shape)
  return nodeParts(text, form, {
    recordDepth: 2,
    keyOf: (item: JsonNode) =>
      item.kind === 'object'
        ? keyOf(
            item.members.map(({ key, value }) => [key.value, scalarText(value)]),
            shape,
          )
        : undefined,
    name: ([top = 'file', ...keys]): string => (keys.length > 0 ? nameOf(keys, shape) : `the ${top}`),
  })
}

async function mergeSources(
  name: TextFileName,
  files: Versions<ComparedFile>,
  context: MergeContext,
): Promise<MergedText> {
  const [{ form }, shape] = [name, name.kind === 'tlk' ? TLK_SHAPE : SSF_SHAPE]
  const read = (list: readonly ComparedFile[]) => textWording(name).read?.(list, { ...context, warn: (): void => {} })
  await read(files.filter(({ bytes }: ComparedFile): boolean => bytes.length > 0))
  const merged = mergeTexts(files, {
    form,
    codePage: modEncodings(context as FormatOptions).encoding,
    parse(texts) {
      if (form !== 'json' && form !== 'yaml' && form !== 'xml') {
        return { parts: gridParts(texts.map((text) => (text === undefined ? text : sheetGrid(text, form, shape)))) }
      }
      const [base, ours, theirs] = texts.map((text) => (text === undefined ? text : partsOfText(text, form, shape)))
      return { parts: [base, ours as Part, theirs as Part] }
    },
  })
  await read(merged.sides.map((bytes: Buffer): ComparedFile => ({ path: files[1].path, bytes })))
  return merged
}

export function textMerger(name: TextFileName): Merger {
  return (files: Versions<ComparedFile>, context: MergeContext): Promise<MergedFile> => {
    if (name.form !== 'binary') return mergeSources(name, files, context)
    return mergeConverted(files, {
      path: `${name.resource}.json`,
      convert: (bytes, from, to) =>
        convertTextFile(bytes, from, to, { ...context, warn: (): void => {} } as FormatOptions),
      merge: (texts) => mergeSources({ ...name, form: 'json' }, texts, context),
    })
  }
}
