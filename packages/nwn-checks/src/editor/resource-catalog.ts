import {
  count,
  extensionOf,
  type Fact,
  type LinkContext,
  type LinkedSource,
  memoize,
  type NameCatalog,
  type NameChoice,
  type NameSlot,
  type Place,
  RESOURCE,
  stemOf,
  unlessFaulty,
} from '@modbuild/contract'
import { findField, type GffStruct, parseGffName, readBinary } from '@modbuild/gff'
import { type Kind, RESOURCE_KINDS } from '../kinds.ts'
import { inOverride } from '../override.ts'
import { plainText } from '../tables/plain-text.ts'
import { loadedTable } from '../tables/review.ts'
import type { StringCatalog } from './string-catalog.ts'

const KINDS: typeof RESOURCE_KINDS = { ...RESOURCE_KINDS, jui: { noun: 'window', extensions: ['jui'] } }
const NAME_LABELS = ['FirstName', 'LastName', 'LocalizedName', 'LocName', 'Name']

export function gffIn(context: LinkContext, resource: string): GffStruct | undefined {
  const file = parseGffName(resource) && context.resource(resource)
  return file ? unlessFaulty(() => readBinary(file.bytes).root) : undefined
}

/** Knows scripts, blueprints and the other resources: those of the mod, and then those of its haks and its game. */
export function resourceCatalog(context: LinkContext, strings: StringCatalog): NameCatalog {
  const namesOf = ({ kind, name }: NameSlot): string[] =>
    KINDS[kind].extensions.map((extension) => `${name.toLowerCase()}.${extension}`)
  const find = (slot: NameSlot): { resource: string; files: readonly string[] } | undefined => {
    const own = (resource: string): readonly string[] => context.sourceOf(resource)?.paths ?? []
    const other = (resource: string): readonly string[] =>
      [(slot.kind === '2da' ? loadedTable(context, resource) : context.resource(resource))?.path ?? []].flat()
    const served = (resource: string): readonly string[] => [inOverride(context, resource) ?? []].flat()
    // The source of a script is of more use than its bytecode.
    const names = namesOf(slot).sort((a, b) => Number(b.endsWith('.nss')) - Number(a.endsWith('.nss')))
    for (const filesOf of [own, other, served]) {
      const resource = names.find((name) => filesOf(name).length > 0)
      if (resource) return { resource, files: filesOf(resource) }
    }
    return undefined
  }
  const choices = memoize((kind: Kind): NameChoice[] => {
    const isOfKind = (name: string): boolean => KINDS[kind].extensions.includes(extensionOf(name).slice(1))
    const found = new Map<string, NameChoice>()
    const add = (name: string, detail: string | undefined): void => {
      if (!found.has(stemOf(name))) found.set(stemOf(name), { name: stemOf(name), detail })
    }
    const own = context.sources.filter((source) => fits(source, kind))
    for (const { name, resources, paths } of own.toSorted((a, b) => (a.name < b.name ? -1 : 1)))
      for (const each of [name, ...resources.filter((one) => !one.endsWith('.nss'))].filter(isOfKind))
        add(each, paths[0])
    for (const library of context.libraries) {
      const names = [...library.names()].filter((name) => isOfKind(name) && !context.sourceOf(name))
      for (const name of names.sort()) add(name, library.id)
    }
    return [...found.values()]
  })
  return {
    knows: (kind: string): boolean => Object.hasOwn(KINDS, kind),
    factsOf: (slot: NameSlot): Pick<Fact, 'kind' | 'name'>[] => namesOf(slot).map((name) => ({ kind: RESOURCE, name })),
    choices: ({ kind }: NameSlot): NameChoice[] => choices(kind),
    explain(slot: NameSlot): string[] {
      const found = find(slot)
      if (!found) return []
      const head = `This is the ${KINDS[slot.kind].noun} ${found.files.join(', with ')}.`
      return [head, ...contentOf(context, found.resource, strings)]
    },
    definitions: async (slot: NameSlot): Promise<Place[]> => (find(slot)?.files ?? []).map((file) => ({ file })),
  }
}

/** An include cannot be run, and a script that gives no answer is no condition. */
function fits({ name, kinds, hasFailed }: LinkedSource, kind: Kind): boolean {
  if (!name.endsWith('.nss') || hasFailed) return true
  return kinds.includes('conditional') || (kind !== 'conditional' && kinds.includes('script'))
}

function contentOf(context: LinkContext, resource: string, strings: StringCatalog): string[] {
  const bytes = resource.endsWith('.2da') ? loadedTable(context, resource)?.bytes : undefined
  const table = bytes && plainText(bytes)
  if (table) return [`It has ${count(table.rows.length, 'row')} and ${count(table.columns.length, 'column')}.`]
  const root = gffIn(context, resource)
  if (!root) return []
  const name = NAME_LABELS.flatMap((label) => strings.textIn(root, label) || []).join(' ')
  const tag = findField(root, 'Tag', 'cexostring')?.value
  const [start] = findField(root, 'StartingList', 'list')?.value ?? []
  const line = start && findField(root, 'EntryList', 'list')?.value[findField(start, 'Index', 'dword')?.value ?? -1]
  const opening = line && strings.textIn(line, 'Text')
  return [
    [name && `Name: ${name}`, tag && `Tag: ${tag}`, opening && `First line: ${opening}`].filter(Boolean).join('\n'),
  ]
}
