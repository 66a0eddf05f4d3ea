import type { Fact, LinkContext, LinkedSource } from '@modbuild/contract'
import { isJudgedInNwn2 } from './campaign.ts'
import { packedOf, spotsOf } from './gff/sources.ts'
import { bareKind, isRowKind, type Mention, RESOURCE_KINDS, type Spot, unpackMentions } from './mentions.ts'
import { Resources } from './resources.ts'
import { locateVoice, voicesOf } from './sounds/sound-sets.ts'
import { locateInTable } from './tables/locate.ts'
import { surveyOf } from './tables/survey.ts'

/** What the target's own GFF files, sound sets and tables name: resources, and rows as `feat.2da:12`. */
export async function usesOf(context: LinkContext, wanted?: string): Promise<Fact[]> {
  const resources = new Resources(context)
  const factOf = ([marked, name]: Mention): Fact | undefined => {
    const kind = bareKind(marked)
    if (context.settings.game === 'nwn2' && !isJudgedInNwn2(`${kind}|`)) return undefined
    if (isRowKind(kind)) return { kind: 'row', name: `${kind}:${name}` }
    if (kind === 'hak' || kind === 'tlk') return { kind: 'resource', name: `${name}.${kind}` }
    if (!(kind in RESOURCE_KINDS)) return undefined
    const resource = resources.own(kind, name)?.resource ?? `${name}.${RESOURCE_KINDS[kind].extensions[0]}`
    return { kind: 'resource', name: resource }
  }
  const spelling = wanted?.toLowerCase().replace(/\.nss$/, '.ncs')
  const isWanted = (mention: Mention): boolean => {
    const fact = factOf(mention)
    if (!fact || spelling === undefined) return fact !== undefined
    return fact.name === spelling || (fact.kind === 'resource' && mention[1] === spelling)
  }
  const uses: Fact[] = []
  const add = (source: LinkedSource, mentions: readonly Mention[], spots: readonly Spot[]): void => {
    for (const [index, mention] of mentions.entries()) {
      const { file = source.paths[0], line, column } = spots[index] ?? {}
      uses.push({ ...(factOf(mention) as Fact), file, line, column })
    }
  }
  for (const source of context.sources) {
    if (source.target !== context.target) continue
    const mentions = unpackMentions(packedOf(source) ?? '').filter(isWanted)
    if (mentions.length > 0) add(source, mentions, wanted ? await spotsOf(context, source, mentions) : [])
    for (const voice of voicesOf(context, source).filter(({ mention }) => isWanted(mention))) {
      add(source, [voice.mention], wanted ? [locateVoice(context, source, voice)] : [])
    }
    if (context.settings.game === 'nwn2') continue
    const cells = (await surveyOf(context, source.name))?.mentions.filter(({ kind, name }) => isWanted([kind, name]))
    if (!cells?.length) continue
    const named = cells.map(({ kind, name }): Mention => [kind, name])
    add(source, named, wanted ? await locateInTable(context, source, cells) : [])
  }
  return uses
}
