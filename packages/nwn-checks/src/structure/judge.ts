// The rules that compare one file with another.
import { type LinkContext, memoize, type Problem, stemOf, withUsed } from '@modbuild/contract'
import { PALETTES } from '@modbuild/gff'
import { FACTIONS, OWN } from '../kinds.ts'
import { MODULE_INFO, outputName, withExtension } from '../module-links.ts'
import { COMMENTS, COUNTS, ENTRY_POINT, FLAW, MODULE_NEEDS, PALETTE_ENTRY } from './kinds.ts'
import { problemOf } from './review.ts'

const GAME_TABLE = /^dialogf?\.tlk$/
/** The toolset writes 0xFFFFFFFF for no faction, and some tools cut that down to this. */
const NO_FACTION = 0x7fffffff
const TILE_METRES = 10
const PALETTE_OF = new Map([...PALETTES].map(([name, { extension }]) => [extension, name]))

/** Judges the mentions of the scanner of structure. */
export class StructureJudge {
  readonly #context: LinkContext

  constructor(context: LinkContext) {
    this.#context = context
  }

  judge(kind: string, name: string): Problem | undefined {
    if (kind === FLAW) return problemOf(name)
    if (kind === FACTIONS) return this.#faction(Number(name))
    if (kind === PALETTE_ENTRY) return this.#paletteEntry(name)
    if (kind === MODULE_NEEDS) return this.#unlisted(name)
    const [area, label, number] = name.split('\t')
    if (kind === COMMENTS) return this.#comments(area, label, Number(number))
    return kind === ENTRY_POINT ? this.#entryPoint(area, label, Number(number)) : undefined
  }

  /** Gives nothing for a resource that the project does not have, or that could not be read. */
  readonly #countsOf = memoize((resource: string): ReadonlyMap<string, number> | undefined => {
    const words = this.#context.mentions(resource, COUNTS)[0]?.[1].split('\t')
    return words && new Map(words.flatMap((word, at) => (at % 2 ? [] : [[word, Number(words[at + 1])] as const])))
  })

  readonly #inPalette = memoize((extension: string): ReadonlySet<string> => {
    const mentions = this.#context.mentions(PALETTE_OF.get(extension) as string, OWN + extension)
    return new Set(mentions.map(([, name]) => name))
  })

  #faction(faction: number): Problem | undefined {
    const count = this.#countsOf(FACTIONS)?.get('FactionList')
    if (count === undefined || faction < count || faction >= NO_FACTION) return undefined
    const hint = count === 0 ? 'It has no factions.' : `Its last faction is ${count - 1}.`
    return { code: 'structure/faction', message: `${FACTIONS} has no faction ${faction}.`, hint }
  }

  #entryPoint(area: string, axis: string, position: number): Problem | undefined {
    const tiles = this.#countsOf(`${area}.are`)?.get(axis === 'X' ? 'Width' : 'Height')
    if (tiles === undefined || (position >= 0 && position <= tiles * TILE_METRES)) return undefined
    return {
      code: 'structure/entry-point',
      message: `Players would enter outside the area "${area}", because Mod_Entry_${axis} is ${position}.`,
      hint: `In that area it must be from 0 to ${tiles * TILE_METRES}.`,
    }
  }

  #comments(area: string, list: string, count: number): Problem | undefined {
    const objects = this.#countsOf(`${area}.git`)?.get(list)
    if (objects === undefined || objects === count) return undefined
    return {
      code: 'structure/comments',
      message: `"${list}" is not as long in ${area}.gic as in ${area}.git.`,
      hint: `It has ${count} here and ${objects} there. The toolset pairs each comment with an object by its position.`,
    }
  }

  /** A hak's blueprints are in the standard palettes, so only those of the module itself count. */
  #paletteEntry(resource: string): Problem | undefined {
    const { target, sourceOf } = this.#context
    const palette = PALETTE_OF.get(resource.slice(-3)) as string
    const isOwn = (name: string): boolean => sourceOf(name)?.target === target && !sourceOf(name)?.hasFailed
    if (this.#inPalette(resource.slice(-3)).has(stemOf(resource))) return undefined
    if (![MODULE_INFO, palette, resource].every(isOwn)) return undefined
    return {
      code: 'structure/not-in-palette',
      message: `${palette} does not list ${resource}.`,
      hint:
        'Choose a category that the palette has, or 255 for none. If it has this one, refresh it in the toolset, ' +
        'or set module.palettes to "rebuild".',
    }
  }

  /** A module has one talk table, and it may name any of those that it uses. */
  #unlisted(kind: string): Problem | undefined {
    const { project, target, sources, sourceOf, mentions } = this.#context
    if (sourceOf(MODULE_INFO)?.target !== target) return undefined
    const listed = mentions(MODULE_INFO, kind).map(([, name]) => withExtension(kind, name))
    const names =
      kind === 'hak'
        ? withUsed(project, target.uses).map(outputName)
        : sources.flatMap((source) => (source.target === target || GAME_TABLE.test(source.name) ? [] : source.name))
    const used = [...new Set(names.filter((name) => name.endsWith(`.${kind}`)))]
    const missing = used.filter((name) => !listed.includes(name))
    if (missing.length === 0 || (kind === 'tlk' && missing.length < used.length)) return undefined
    const [field, setting] =
      kind === 'hak' ? ['Mod_HakList', 'hakList to "fill"'] : ['Mod_CustomTlk', `talkTable to "${stemOf(missing[0])}"`]
    return {
      code: 'structure/not-listed',
      message: `${field} does not name ${missing.join(' or ')}, which the module's target uses.`,
      hint: `The game loads only what the module names. Add it there, or set module.${setting} in the config.`,
    }
  }
}
