import {
  type Fact,
  fileNameOf,
  firstFew,
  groupBy,
  type LinkContext,
  memoize,
  type NameCatalog,
  type NameChoice,
  type NameSlot,
  once,
  type Place,
  RESOURCE,
  SourceText,
  stemOf,
} from '@modbuild/contract'
import { STRING_KEY } from '@modbuild/games'
import { logicCatalog, RowCatalog, resourceCatalog, StringCatalog, slotAt } from '@modbuild/nwn-checks/editor'
import { INCLUDE } from '@modbuild/nwscript/editor'
import type { BuiltProject, NamePlace } from '@modbuild/workspace'
import { slotInXtbl, xtblCatalog } from '@modbuild/xtbl/editor'
import { bestMatches } from '../matching.ts'

export type FilePlace = Place & { readonly file: string }

/** An editor shows a dozen, and asks again at the next letter. */
const MOST_CHOICES = 300
const MOST_FILES = 6

type Name = Pick<Fact, 'kind' | 'name'>

/** Answers the questions about names from one check of a whole mod. Each is asked for a file, which picks the target. */
export class ModNames {
  readonly #built: BuiltProject
  readonly #contexts = once((): LinkContext[] =>
    this.#built.contexts().sort((a, b) => b.sources.length - a.sources.length),
  )
  /** A hak may name what only its module has, so a file is seen from the largest target that has it. */
  readonly #contextOf = memoize(
    (file: string): LinkContext =>
      this.#contexts().find(({ sources }) => sources.some(({ paths }) => paths.includes(file))) ?? this.#contexts()[0],
  )
  readonly #catalogs = memoize((context: LinkContext): NameCatalog[] => {
    const strings = new StringCatalog(context)
    const ofNwn = [resourceCatalog(context, strings), logicCatalog(context, strings), new RowCatalog(context, strings)]
    return [strings, ...ofNwn, xtblCatalog(context)]
  })
  readonly #defined = once(() => groupBy(this.#built.definitions(), ({ kind }) => kind))
  readonly #usesOf = memoize((name: string): Promise<NamePlace[]> => this.#built.usesOf(name))

  constructor(built: BuiltProject) {
    this.#built = built
  }

  /** Says what a source other than a script names at an offset of its text. */
  async slotAt(file: string, text: string, offset: number, isTyping: boolean): Promise<NameSlot | undefined> {
    const context = this.#contextOf(file)
    const { settings } = context
    return slotInXtbl(context, fileNameOf(file), text, offset) ?? slotAt(file, text, offset, { settings, isTyping })
  }

  /** Each choice is what to write in the slot, so it has no prefix or suffix. */
  choices(file: string, slot: NameSlot, typed: string): NameChoice[] {
    const { prefix = '', suffix = '' } = slot
    const all = slot.choices?.map((name): NameChoice => ({ name })) ?? this.#catalogOf(file, slot)?.choices(slot)
    const stated = (): NameChoice[] => {
      const facts = this.#factsWithin(slot)
      return [...new Map(facts.map(({ name, label = name, file }) => [name, { name: label, detail: file }])).values()]
    }
    const fitting = (all ?? stated()).flatMap((choice): NameChoice | [] => {
      const [name, lower] = [choice.name, choice.name.toLowerCase()]
      if (prefix + suffix === '') return choice
      const fits = lower.startsWith(prefix.toLowerCase()) && lower.endsWith(suffix.toLowerCase())
      return fits ? { ...choice, name: name.slice(prefix.length, name.length - suffix.length) } : []
    })
    return bestMatches(fitting, typed, ({ name, label }) => [name, label], MOST_CHOICES)
  }

  explain(file: string, slot: NameSlot): readonly string[] {
    const own = this.#catalogOf(file, slot)?.explain(slot)
    if (own) return own
    const names = this.#namesOf(file, slot)
    const facts = names.flatMap((name) =>
      this.#factsWithin({ ...slot, ...name }).filter((fact) => fact.name === name.name),
    )
    const files = [...new Set(facts.flatMap((fact) => fact.file ?? []))]
    if (files.length === 0) return []
    const verb = /(tag|variable)$/.test(slot.kind) ? 'set' : 'defined'
    const texts = slot.kind === STRING_KEY ? facts.slice(0, MOST_FILES).map((fact) => this.#lineAt(file, fact)) : []
    return [...texts, `This ${names[0].kind} is ${verb} in ${firstFew(files, MOST_FILES)}.`]
  }

  async definitions(file: string, slot: NameSlot): Promise<FilePlace[]> {
    const own = await this.#catalogOf(file, slot)?.definitions(slot)
    return inFiles(own ?? (await this.#placesOf(file, slot, (name) => this.#built.definitionsOf(name))))
  }

  async uses(file: string, slot: NameSlot): Promise<FilePlace[]> {
    return inFiles(await this.#placesOf(file, slot, this.#usesOf))
  }

  /** The linker has the slot's name as the first of these that is defined. */
  nameOf(file: string, slot: NameSlot): Name | undefined {
    const names = this.#namesOf(file, slot)
    const isOwn = ({ kind, name }: Name): boolean => kind === RESOURCE && !!this.#contextOf(file).sourceOf(name)
    return names.find(isOwn) ?? names[0]
  }

  async #placesOf(file: string, slot: NameSlot, find: (name: string) => Promise<NamePlace[]>): Promise<NamePlace[]> {
    const names = this.#namesOf(file, slot)
    const isCaseless = !/(tag|variable)$/.test(slot.kind)
    const isIt = (place: NamePlace): boolean =>
      (place.within === undefined || place.within.toLowerCase() === slot.owner?.toLowerCase()) &&
      names.some(
        ({ kind, name }) =>
          kind === place.kind && (isCaseless ? name.toLowerCase() === place.name.toLowerCase() : name === place.name),
      )
    const words = new Set(names.map(({ kind, name }) => (kind === RESOURCE ? stemOf(name) : name)))
    const found: NamePlace[][] = []
    for (const word of words) found.push(await find(word))
    return found.flat().filter(isIt)
  }

  #catalogOf(file: string, { kind }: NameSlot): NameCatalog | undefined {
    return this.#catalogs(this.#contextOf(file)).find((catalog) => catalog.knows(kind))
  }

  #namesOf(file: string, slot: NameSlot): Name[] {
    const name = slot.name.toLowerCase()
    if (slot.kind === INCLUDE) return [{ kind: RESOURCE, name: `${name}.nss` }]
    return this.#catalogOf(file, slot)?.factsOf(slot) ?? [{ kind: slot.kind, name }]
  }

  #factsWithin({ kind, owner }: NameSlot): Fact[] {
    return (this.#defined().get(kind) ?? []).filter(({ within }) => !within || within.name === owner?.toLowerCase())
  }

  #lineAt(from: string, { file, line }: Fact): string {
    if (file === undefined || line === undefined || /\.xtbl$/i.test(file)) return ''
    return SourceText.of(this.#contextOf(from).read(file).bytes).frame(line)?.text.trim() ?? ''
  }
}

function inFiles(places: readonly Place[]): FilePlace[] {
  return places.flatMap(({ file, line, column, length }) => (file === undefined ? [] : { file, line, column, length }))
}
