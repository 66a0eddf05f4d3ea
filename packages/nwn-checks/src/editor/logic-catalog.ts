import {
  DEFINES,
  type Fact,
  type LinkContext,
  type NameCatalog,
  type NameChoice,
  type NameSlot,
} from '@modbuild/contract'
import { findField, type GffStruct } from '@modbuild/gff'
import { logicKindOf } from '../logic/judge.ts'
import { gffIn } from './resource-catalog.ts'
import type { StringCatalog } from './string-catalog.ts'

/** The tags of these blueprints come first, for a parameter or a field that wants such an object. */
const HOLDERS: Readonly<Record<string, string>> = {
  'item tag': '.uti',
  'key tag': '.uti',
  'waypoint tag': '.utw',
  'link tag': '.utw',
}

/** Knows tags, variables, quests and their entries. */
export function logicCatalog(context: LinkContext, strings: StringCatalog): NameCatalog {
  const quests = (): readonly GffStruct[] => {
    const journal = gffIn(context, 'module.jrl')
    return (journal && findField(journal, 'Categories', 'list')?.value) ?? []
  }
  const tagOf = (quest: GffStruct): string => findField(quest, 'Tag', 'cexostring')?.value ?? ''
  const questNamed = (name = ''): GffStruct | undefined =>
    quests().find((quest) => tagOf(quest).toLowerCase() === name.toLowerCase())
  const entriesOf = (quest: GffStruct | undefined): NameChoice[] =>
    ((quest && findField(quest, 'EntryList', 'list')?.value) ?? []).map((entry) => ({
      name: String(findField(entry, 'ID', 'dword')?.value),
      detail: strings.textIn(entry, 'Text'),
    }))
  const tags = (kind: string): NameChoice[] => {
    const holders = context.sources.filter(({ name }) => HOLDERS[kind] && name.endsWith(HOLDERS[kind]))
    const first = holders.flatMap(({ name }) => context.mentions(name, `${DEFINES}tag`).map(([, tag]) => tag))
    const all = [...context.names(`${DEFINES}tag`)].sort()
    // Most waypoints are placed with no blueprint of their own.
    const likely = HOLDERS[kind] === '.utw' ? all.filter((tag) => /^wp|wp$/i.test(tag)) : []
    return Array.from(new Set([...first.sort(), ...likely, ...all]), (name) => ({ name }))
  }
  return {
    knows: (kind: string): boolean => kind !== 'column' && logicKindOf(kind) !== undefined,
    factsOf: ({ kind, name, owner }: NameSlot): Pick<Fact, 'kind' | 'name'>[] => [
      { kind: logicKindOf(kind) as string, name: owner === undefined ? name : `${owner}:${name}` },
    ],
    choices({ kind, owner }: NameSlot): NameChoice[] {
      if (kind === 'quest') return quests().map((one) => ({ name: tagOf(one), detail: strings.textIn(one, 'Name') }))
      if (kind === 'quest entry') return entriesOf(questNamed(owner))
      if (logicKindOf(kind) === 'tag') return tags(kind)
      return [...context.names(DEFINES + kind)].sort().map((name) => ({ name }))
    },
    explain({ kind, name, owner }: NameSlot): string[] | undefined {
      const quest = kind.startsWith('quest') ? questNamed(owner ?? name) : undefined
      if (!quest) return undefined
      const title = `the quest "${strings.textIn(quest, 'Name') ?? tagOf(quest)}"`
      const entries = entriesOf(quest)
      if (kind === 'quest')
        return [`This is ${title}.`, entries.map((entry) => `${entry.name}: ${entry.detail ?? ''}`).join('\n')]
      const entry = entries.find((each) => each.name === name)
      return entry ? [`This is entry ${name} of ${title}.`, entry.detail ?? ''] : []
    },
    definitions: async (): Promise<undefined> => undefined,
  }
}
