import { type Fact, type LinkContext, type Problem, RESOURCE, type Resolver, type Target } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { GAME, standInFor } from './data-index/stand-in.ts'
import {
  bareKind,
  CUSTOM_STRINGS,
  FACTIONS,
  isRowKind,
  type Kind,
  OPTIONAL,
  OWN,
  RESOURCE_KINDS,
  STRREF,
} from './kinds.ts'
import { LogicJudge, logicKindOf } from './logic/judge.ts'
import { ModuleLinks, outputName, withExtension } from './module-links.ts'
import { NearCertain } from './near-certain.ts'
import { Resources } from './resources.ts'
import { StructureJudge } from './structure/judge.ts'
import { isStructureKind } from './structure/kinds.ts'
import { type Extent, extentOf } from './tables/review.ts'
import { isGameTable } from './tables/schema.ts'
import { customStrings, gameStringCount } from './talk-tables.ts'

const COLUMN_OF = 'column of '
/** 0xCD, the filler of memory that was never set. Both real mods tried have it as the wings of many a creature with none. */
const UNSET_BYTE = 205

/** The tables, palettes, tilesets and sounds of NWN2 do not follow NWN's rules, so there only these kinds are judged. */
const COMMON_KINDS = /^(script|conditional|dlg|are|ut[a-z]|hak|tlk|voice)$/

const judges = new WeakMap<LinkContext, Judge>()

export function judgeOf(context: LinkContext): Judge {
  if (!judges.has(context)) judges.set(context, new Judge(context))
  return judges.get(context) as Judge
}

/** A hak may name what only its module has, so its names are judged when the module is. */
function isPartOfAnother({ project, target, settings }: LinkContext): boolean {
  const isWhole = (other: Target): boolean =>
    other.uses.includes(target.name) || (!!settings.moduleUsesAll && outputName(other).endsWith('.mod'))
  return project.targets.some((other) => other.name !== target.name && isWhole(other))
}

/** Says what is wrong with a name, if anything is and the data to tell by is at hand. */
export class Judge implements Resolver {
  /** It is false for a target whose names are judged with another. */
  readonly isLinked: boolean
  readonly links: ModuleLinks
  readonly #context: LinkContext
  readonly #resources: Resources
  readonly #nearCertain: NearCertain
  readonly #structure: StructureJudge
  readonly logic: LogicJudge
  readonly #verdicts = new Map<Kind, Map<string, Problem | undefined>>()
  readonly #extents = new Map<string, Extent | null>()
  #strings: { readonly count?: number; readonly custom?: ReadonlySet<number> } | undefined
  #inPalettes: ReadonlySet<string> | undefined

  constructor(context: LinkContext) {
    this.#context = context
    this.#resources = new Resources(context)
    this.#nearCertain = new NearCertain(context)
    this.#structure = new StructureJudge(context)
    this.links = new ModuleLinks(context)
    this.isLinked = this.links.isModule || !isPartOfAnother(context)
    this.logic = new LogicJudge(context, this.links)
  }

  knows(marked: Kind): boolean {
    const kind = bareKind(marked)
    if (logicKindOf(kind) !== undefined) return true
    return Object.hasOwn(RESOURCE_KINDS, kind) || /^(strref|hak|tlk)$|\.(2da|fac)$/.test(kind) || isStructureKind(kind)
  }

  /** Lists a resource under its whole name, and a row as `feat.2da:12`. */
  describe(marked: Kind, name: string): Pick<Fact, 'kind' | 'name'> | undefined {
    const kind = bareKind(marked)
    const logicKind = logicKindOf(kind)
    if (logicKind !== undefined) return { kind: logicKind, name }
    if (!this.#hasRulesFor(kind)) return undefined
    if (isRowKind(kind)) return { kind: 'row', name: `${kind}:${name}` }
    if (kind === 'hak' || kind === 'tlk') return { kind: RESOURCE, name: withExtension(kind, name) }
    if (!(kind in RESOURCE_KINDS)) return undefined
    return {
      kind: RESOURCE,
      name: this.#resources.own(kind, name)?.resource ?? `${name}.${RESOURCE_KINDS[kind].extensions[0]}`,
    }
  }

  #hasRulesFor(kind: Kind): boolean {
    return profileOf(this.#context.settings).features.nwnRules || COMMON_KINDS.test(kind)
  }

  async prepare(kind: Kind): Promise<void> {
    if (this.#verdicts.has(kind) || !this.isLinked || !this.#hasRulesFor(kind)) return
    this.#verdicts.set(kind, new Map())
    const context = this.#context
    if (logicKindOf(kind) !== undefined) await this.logic.prepare(kind)
    else if (kind === STRREF) {
      const { talkTable = '' } = this.links
      const indexed = context.sourceOf(talkTable) ? undefined : standInFor(context, talkTable)
      this.#strings = {
        count: gameStringCount(context) ?? standInFor(context, GAME)?.stringCount,
        custom: (await customStrings(context, this.links)) ?? indexed?.entries(),
      }
    } else if (kind.endsWith('.2da')) this.#extents.set(kind, await extentOf(context, kind.replace(COLUMN_OF, '')))
  }

  judge(kind: Kind, name: string): Problem | undefined {
    if (isStructureKind(kind)) return this.#structure.judge(kind, name)
    const verdicts = this.#verdicts.get(kind)
    if (verdicts && !verdicts.has(name)) verdicts.set(name, this.#decide(kind, name))
    return verdicts?.get(name)
  }

  #decide(kind: Kind, name: string): Problem | undefined {
    if (kind[0] === OPTIONAL) return undefined
    if (logicKindOf(kind) !== undefined) return this.logic.judge(kind, name)
    if (kind[0] === OWN) return this.#paletteEntry(kind.slice(1), name)
    if (kind === FACTIONS) return this.#structure.judge(kind, name)
    if (kind === STRREF) return this.#string(Number(name))
    if (kind.endsWith('.2da')) return this.#row(kind, Number(name))
    if (kind !== 'hak' && kind !== 'tlk') return this.#resource(kind, name)
    const verdict = this.links.judge(kind, name)
    return verdict === 'absent' ? this.#skip(withExtension(kind, name)) : verdict
  }

  #skip(...data: readonly string[]): undefined {
    for (const one of data) this.#context.skip(one)
    return undefined
  }

  /** Whatever is missing may be in a hak that could not be opened. */
  #unlessInHak(problem: () => Problem): Problem | undefined {
    return this.links.absentHaks.length > 0 ? this.#skip(...this.links.absentHaks) : problem()
  }

  #resource(kind: Kind, name: string): Problem | undefined {
    const resources = this.#resources
    if (resources.own(kind, name)) return resources.misuse(kind, name)
    if (resources.inLibraries(kind, name)) return undefined
    if (kind === '2da' && isGameTable(`${name}.2da`)) return this.#skip("the game's tables")
    // The palette shows that the name was the mod's own, so the game's data need not be asked.
    const knowsGame = resources.gameHas(kind) || this.#palettes().has(`${OWN}${kind}|${name}`)
    const lacking = [...(knowsGame ? [] : [`the game's ${RESOURCE_KINDS[kind].noun}s`]), ...this.links.absentHaks]
    if (lacking.length === 0) return resources.missing(kind, name)
    return this.#nearCertain.judge(kind, name, knowsGame) ?? this.#skip(...lacking)
  }

  #paletteEntry(kind: Kind, name: string): Problem | undefined {
    if (this.#resources.own(kind, name) || this.#resources.inLibraries(kind, name)) return undefined
    const problem = {
      code: 'link/stale-palette',
      message: `The palette lists the ${RESOURCE_KINDS[kind].noun} "${name}", which the mod does not have.`,
      hint: 'Restore the blueprint, or remove the entry.',
    }
    return this.#context.isGone(`${name}.${kind}`) ? problem : this.#unlessInHak(() => problem)
  }

  #palettes(): ReadonlySet<string> {
    this.#inPalettes ??= new Set(
      this.#context.sources
        .flatMap(({ resources }) => resources.filter((name) => name.endsWith('.itp')))
        .flatMap((name) => this.#context.mentions(name))
        .map((mention) => mention.join('|')),
    )
    return this.#inPalettes
  }

  #row(kind: Kind, row: number): Problem | undefined {
    const table = kind.replace(COLUMN_OF, '')
    const extent = this.#extents.get(kind)
    if (!extent) return this.#context.sourceOf(table) ? undefined : this.#skip("the game's tables")
    // The last two columns of itemprops.2da are its name and label.
    const [noun, count] = kind === table ? ['row', extent.rows] : ['column', extent.columns - 2]
    if (row >= count && row === UNSET_BYTE && /^(wing|tail)model/.test(table)) return undefined
    if (row >= count) {
      const hint = `Its last ${noun} is ${count - 1}. If the game is given a longer table some other way, add that with --game-data.`
      return this.#unlessInHak(() => ({ code: 'link/no-row', message: `${table} has no ${noun} ${row}.`, hint }))
    }
    if (kind !== table || !extent.unused.includes(row)) return undefined
    return this.#unlessInHak(() => ({ code: 'link/unused-row', message: `Row ${row} of ${table} is blank or unused.` }))
  }

  #string(strref: number): Problem | undefined {
    const { count, custom } = this.#strings ?? {}
    const { talkTable, isModule } = this.links
    const problem = (message: string, hint?: string): Problem => ({ code: 'link/no-string', message, hint })
    if (strref < CUSTOM_STRINGS) {
      if (count === undefined) return this.#skip('dialog.tlk')
      const hint = `For an entry of the custom talk table, add ${CUSTOM_STRINGS} to its number.`
      return strref < count ? undefined : problem(`The game's talk table has no string ${strref}.`, hint)
    }
    // Negative to the game, and so no string at all.
    if (strref >= 2 ** 31) return undefined
    if (talkTable === undefined && isModule) {
      return problem(`The string ${strref} needs a custom talk table, and the module names none.`, 'Set Mod_CustomTlk.')
    }
    if (!custom) return this.#skip(talkTable ?? 'the custom talk table')
    const entry = strref - CUSTOM_STRINGS
    return custom.has(entry) ? undefined : problem(`${talkTable} has no entry ${entry}, which is string ${strref}.`)
  }
}
