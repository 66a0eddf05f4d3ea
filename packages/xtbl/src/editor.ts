// What an editor can be told of the names in a table.
import {
  type Fact,
  type LinkContext,
  type NameCatalog,
  type NameChoice,
  type NameSlot,
  type Place,
  unlessFaulty,
} from '@modbuild/contract'
import { type GameId, STRING_KEY } from '@modbuild/games'
import { describedValues } from './description.ts'
import type { Element, XtblDocument } from './document.ts'
import { usesIn } from './facts.ts'
import { tableOf } from './names.ts'
import { readXtbl } from './reader.ts'
import { dlcPrefixesOf, KINDS, specOf } from './schema.ts'

/** A TableDescription names values by a file and a path in it, so their kind is `weapons.xtbl#weapon/name`. */
const DESCRIBED = '.xtbl#'

/** The mod's own sources of a table, and then the table beneath them. */
function documentsOf(context: LinkContext, table: string): XtblDocument[] {
  const files = [...(context.sourceOf(table)?.paths.map(context.read) ?? []), context.resource(table, 'game')]
  return files.flatMap((file) => (file && unlessFaulty(() => readXtbl(file.bytes, file.path))) ?? [])
}

/** Says what kind of name an element of a table has at an offset. Its closing tag may still be missing. */
export function slotInXtbl(context: LinkContext, fileName: string, text: string, offset: number): NameSlot | undefined {
  const table = tableOf(fileName)
  const [, tag, typed] = /<([\w.-]+)[^<>/]*>([^<>\r\n]*)$/.exec(text.slice(Math.max(0, offset - 1000), offset)) ?? []
  if (table === undefined || tag === undefined) return undefined
  const rest = /^[^<>\r\n]*/.exec(text.slice(offset, offset + 1000))?.[0] ?? ''
  const [name, after] = [(typed + rest).trim(), offset + rest.length]
  const start = offset - typed.trimStart().length
  const closed = text.startsWith('</', after) ? text : `${text.slice(0, after)}</${tag}>${text.slice(after)}`
  const document = unlessFaulty(() => readXtbl(Buffer.from(closed.replace(/[^\0-\x7f]/g, '?'))))
  const row = document?.table?.children.find((each) => each.start <= offset && offset <= each.end)
  const element = row?.find(({ innerStart }) => innerStart === offset - typed.length)
  if (!row || !element || element.children.length > 0) return undefined
  const description = (): Element | undefined =>
    document?.description ?? documentsOf(context, table).find((each) => each.description)?.description
  const meaning = declared(context, table, row, element) ?? described(description(), row, element)
  return meaning && { ...meaning, name, start, end: Math.max(offset, start + name.length) }
}

type Meaning = Pick<NameSlot, 'kind' | 'owner' | 'choices'>

function declared({ settings }: LinkContext, table: string, row: Element, element: Element): Meaning | undefined {
  const spec = specOf(table, settings.game as GameId)
  for (const reference of spec.references.toSorted((a, b) => Number(!!a.note) - Number(!!b.note))) {
    const [use, owner] = [...usesIn(row, reference)].find(([each]) => each === element) ?? []
    if (use) return { kind: reference.kind, owner: KINDS.get(reference.kind)?.within && owner?.text }
  }
  const isAt = (path: string): boolean => row.select(path).includes(element)
  if (spec.strings.some(({ path }) => isAt(path))) return { kind: STRING_KEY }
  const [kind, { within } = { within: undefined }] =
    [...KINDS].find(([, each]) => each.table === spec.table && each.paths.some(isAt)) ?? []
  return kind === undefined ? undefined : { kind, owner: within && row.name }
}

function described(description: Element | undefined, row: Element, element: Element): Meaning | undefined {
  const values = description && describedValues(description, row, element)
  return values && ('choices' in values ? { kind: '', ...values } : { kind: `${values.table}#${values.path}` })
}

/** Knows the values that a TableDescription points at. All other names in tables are among the target's facts. */
export function xtblCatalog(context: LinkContext): NameCatalog {
  const valuesOf = ({ kind }: NameSlot): Element[] => {
    const [table, path] = kind.split('#')
    const documents = ['', ...dlcPrefixesOf(context.settings.game as GameId)].flatMap((prefix) =>
      documentsOf(context, prefix + table),
    )
    const rows = documents.flatMap((document) => document.table?.children ?? [])
    return rows.flatMap((row) => row.select(path.slice(path.indexOf('/') + 1))).filter(({ text }) => text !== '')
  }
  const places = (slot: NameSlot): Place[] =>
    valuesOf(slot).flatMap((value) => (value.text.toLowerCase() === slot.name.toLowerCase() ? value.place : []))
  return {
    knows: (kind: string): boolean => kind.includes(DESCRIBED),
    factsOf: (): Fact[] => [],
    choices: (slot: NameSlot): NameChoice[] => [
      ...new Map(valuesOf(slot).map(({ text, file }) => [text, { name: text, detail: file.path }])).values(),
    ],
    explain: (slot: NameSlot): string[] =>
      places(slot)
        .slice(0, 1)
        .map(({ file }) => `This is a row of ${file}.`),
    definitions: async (slot: NameSlot): Promise<Place[]> => places(slot),
  }
}
