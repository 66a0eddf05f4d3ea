import {
  type Diagnostic,
  groupBy,
  type Json,
  type Place,
  quoted,
  type TaskContext,
  unlessFaulty,
} from '@modbuild/contract'
import { type ByteString, type Encoding, restoreColours } from '@modbuild/io'
import {
  ANY_RESOURCE,
  CATALOG,
  CATALOG_TASK,
  type CatalogEntry,
  type GameText,
  LANGUAGES_PART,
  type Language,
  linesPart,
  originalOf,
} from './languages.ts'

export interface Translation {
  /** It has the same spaces around it as the original. */
  readonly text: string
  place(): Promise<Place>
}

interface Entry {
  readonly part: string
  readonly index: number
  readonly stated: CatalogEntry
}

type LanguageFile = Language & { readonly file: string }

/** What a target's PO files have for the texts of one resource. The task depends on no other entries. */
export class Translations {
  readonly languages: readonly LanguageFile[]
  readonly #context: TaskContext
  readonly #resource: string
  readonly #byOriginal: ReadonlyMap<string, readonly Entry[]>

  /** Also reports each entry whose original the resource no longer has. */
  static async open(context: TaskContext, resource: string, texts: readonly GameText[]): Promise<Translations> {
    const parts = [...new Set([resource, ANY_RESOURCE, ...texts.flatMap(({ copyOf }) => copyOf ?? [])])]
    const [languages = [], ...lists] = await context.getParts(CATALOG_TASK, CATALOG, [LANGUAGES_PART, ...parts])
    const entries = lists.flatMap((list: Json | undefined, at: number): Entry[] =>
      ((list ?? []) as CatalogEntry[]).map((stated, index) => ({ part: parts[at], index, stated })),
    )
    const translations = new Translations(context, resource, languages as unknown as LanguageFile[], entries)
    const originals = new Set(texts.map(({ text }) => originalOf(text)))
    for (const entry of entries.filter(({ part, stated }) => part === resource && !originals.has(stated[2]))) {
      const message = `${resource} no longer has the text ${quoted(entry.stated[2])}, so its translation is not used`
      const hint = 'Run "modbuild translate". It gives the entry the new text, and marks it for a translator.'
      context.report({ severity: 'warning', code: 'po/stale', message, hint, ...(await translations.#placeOf(entry)) })
    }
    return translations
  }

  private constructor(context: TaskContext, resource: string, languages: LanguageFile[], entries: readonly Entry[]) {
    this.#context = context
    this.#resource = resource
    this.languages = languages
    this.#byOriginal = groupBy(entries, ({ stated }: Entry): string => stated[2])
  }

  /** An entry of another field of the resource will do, so that a changed tag loses no translation. */
  find({ where, text, copyOf }: GameText, code: string): Translation | undefined {
    const entries = this.#byOriginal.get(originalOf(text))?.filter(({ stated }) => stated[0] === code) ?? []
    const own = entries.filter(({ part }) => part === this.#resource)
    const entry =
      own.find(({ stated }) => stated[1] === where) ??
      entries.find(({ part }) => part === copyOf) ??
      own[0] ??
      entries.find(({ part }) => part === ANY_RESOURCE)
    if (!entry) return undefined
    const [before, after] = [text.slice(0, text.length - text.trimStart().length), text.slice(text.trimEnd().length)]
    return { text: before + entry.stated[3] + after, place: (): Promise<Place> => this.#placeOf(entry) }
  }

  /** Call it where the source has its `own` text in the language. That wins, which deserves a word if the two differ. */
  async keepOwn(own: string, { text, place }: Translation): Promise<void> {
    if (originalOf(own) === originalOf(text)) return
    const message = `${this.#resource} has its own text in this language, ${quoted(own)}, so this translation is not used`
    const hint = 'Delete one of the two.'
    this.#context.report({ severity: 'warning', code: 'po/overridden', message, hint, ...(await place()) })
  }

  /** Gives nothing, and reports an error, if the code page lacks one of its characters. */
  async encode({ text, place }: Translation, encoding: Encoding): Promise<ByteString | undefined> {
    const faults: Diagnostic[] = []
    const bytes = unlessFaulty(
      () => restoreColours(text, (part: string): ByteString => encoding.encode(part).toString('latin1')),
      (fault: Diagnostic) => faults.push(fault),
    )
    const hint = 'The game cannot show it in this language. Use another character.'
    for (const fault of faults) this.#context.report({ ...fault, hint, ...(await place()) })
    return bytes
  }

  async #placeOf({ part, index, stated }: Entry): Promise<Place> {
    const [lines] = await this.#context.getParts(CATALOG_TASK, CATALOG, [linesPart(part)])
    const { file } = this.languages.find(({ code }) => code === stated[0]) as LanguageFile
    return { file, line: (lines as number[])[index], column: 1 }
  }
}
