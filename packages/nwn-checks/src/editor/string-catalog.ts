import {
  type Fact,
  type LinkContext,
  type NameCatalog,
  type NameChoice,
  type NameSlot,
  once,
  type Place,
  SourceText,
  unlessFaulty,
} from '@modbuild/contract'
import { kindOfName, type NamedNumbers, STRING_SPACE, stringBase } from '@modbuild/games'
import { findField, type GffStruct, NONE, textOptions } from '@modbuild/gff'
import { readTlk } from '@modbuild/tlk'
import { STRREF } from '../kinds.ts'
import { ModuleLinks } from '../module-links.ts'
import { customTalkTable, gameTalkTable } from '../talk-tables.ts'

type Texts = ReadonlyMap<number, string>

/** The game's table has over a hundred thousand strings, so it is read only once. */
let ofGame: { readonly key: string; readonly texts: Texts } | undefined

function textsIn(bytes: Buffer | undefined): Texts {
  return new Map(bytes && unlessFaulty(() => readTlk(bytes))?.entries.map(({ id, text }) => [id, text]))
}

/** The rows or strings that the sources of a target have given names to. */
export function namedIn({ sources }: LinkContext, space: string): NamedNumbers['names'] {
  return sources.flatMap(({ value, paths }) => {
    const named = value as Partial<NamedNumbers> | undefined
    return named?.space === space ? (named.names ?? []).map((one) => ({ ...one, file: one.file ?? paths[0] })) : []
  })
}

/** Knows the strings of the game's talk table and of the mod's, by their numbers and as `tlk:name`. */
export class StringCatalog implements NameCatalog {
  readonly #context: LinkContext
  readonly #base: number
  readonly #links = once((): ModuleLinks => new ModuleLinks(this.#context))
  readonly #named = once(() => namedIn(this.#context, STRING_SPACE))
  /** A module that does not name its talk table yet most likely means the one that the project builds. */
  readonly #table = once(
    (): string =>
      this.#links().talkTable ?? this.#context.sources.find(({ name }) => name.endsWith('.tlk'))?.name ?? '',
  )
  readonly #own = once((): Texts => {
    const bytes = customTalkTable(this.#context, this.#links())
    return textsIn(bytes ?? (this.#table() === '' ? undefined : this.#context.resource(this.#table())?.bytes))
  })
  readonly #game = once((): Texts => {
    const { disk } = this.#context
    const location = gameTalkTable(this.#context)
    const key = JSON.stringify([location, location && disk.stat(location.path)])
    if (ofGame?.key !== key) ofGame = { key, texts: textsIn(location && disk.read(location)) }
    return ofGame.texts
  })

  constructor(context: LinkContext) {
    this.#context = context
    this.#base = stringBase(context.settings.game as string | undefined)
  }

  knows(kind: string): boolean {
    return kind === STRREF
  }

  textOf(strref: number): string | undefined {
    const own = strref >= this.#base ? this.#own().get(strref - this.#base) : undefined
    return this.#decoded(own ?? (this.#base > 0 && strref >= this.#base ? undefined : this.#game().get(strref)))
  }

  /** What the player reads of a localised string. */
  textIn(struct: GffStruct, label: string): string | undefined {
    const { strref = NONE, texts = [] } = findField(struct, label, 'cexolocstring')?.value ?? {}
    return this.#decoded(texts[0]?.text) || (strref === NONE ? undefined : this.textOf(strref))
  }

  factsOf(slot: NameSlot): Pick<Fact, 'kind' | 'name'>[] {
    const named = this.#named().find(({ number }) => number === this.#numberOf(slot))
    return named ? [{ kind: kindOfName(STRING_SPACE), name: named.name }] : []
  }

  /** The game's own strings are far too many to choose from. */
  choices(): NameChoice[] {
    const names = new Map(this.#named().map(({ name, number }) => [number, `${STRING_SPACE}:${name}`]))
    return Array.from(this.#own().keys(), (id): NameChoice => {
      const strref = id + this.#base
      return {
        name: names.get(strref) ?? String(strref),
        label: this.textOf(strref)?.replace(/\s+/g, ' ').slice(0, 60),
      }
    })
  }

  explain(slot: NameSlot): string[] {
    const strref = this.#numberOf(slot)
    const text = this.textOf(strref)
    if (text === undefined) return []
    const isOwn = strref >= this.#base && this.#own().has(strref - this.#base)
    const home = isOwn ? `entry ${strref - this.#base} of ${this.#table()}` : "in the game's talk table"
    return [text, `String ${strref} is ${home}.`]
  }

  async definitions(slot: NameSlot): Promise<Place[]> {
    const strref = this.#numberOf(slot)
    const named = this.#named().find(({ number }) => number === strref)
    if (named) return [named]
    const id = strref - this.#base
    const paths = this.#own().has(id) ? (this.#context.sourceOf(this.#table())?.paths ?? []) : []
    return paths.flatMap((file): Place | [] => {
      const { bytes } = this.#context.read(file)
      const source = SourceText.of(bytes)
      // Every text form has the id first on its line, or after the word `id`.
      const key = new RegExp(`(?<=^[\\s"'-]*|\\bid["'\\s:=]+)(?:${id}|${strref})\\b`, 'm')
      const found = bytes.includes(0) ? undefined : key.exec(source.text)
      return found ? { file, ...source.place(found.index, found[0].length) } : []
    })
  }

  #numberOf({ name }: NameSlot): number {
    return this.#named().find((one) => `${STRING_SPACE}:${one.name}` === name)?.number ?? Number(name || Number.NaN)
  }

  #decoded(text: string | undefined): string | undefined {
    return text && textOptions(this.#context.settings).encoding.decode(Buffer.from(text, 'latin1'))
  }
}
