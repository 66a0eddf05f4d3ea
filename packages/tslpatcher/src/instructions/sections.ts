import { type DiagnosticList, InputError, type Place, quoted } from '@modbuild/contract'
import type { Entry, Section, Sections } from '../ini.ts'

/** Sections may name each other many times over, so a small file could stand for any number of lines. */
const ENTRY_LIMIT = 1_000_000

/** Follows the names by which the sections of one INI file refer to each other. */
export class SectionReader {
  readonly findings: DiagnosticList
  readonly #sections: Sections
  readonly #used = new Set<Section>()
  #entries = 0

  constructor(sections: Sections, findings: DiagnosticList) {
    this.#sections = sections
    this.findings = findings
  }

  find(name: string): Section | undefined {
    const section = this.#sections.get(name.toLowerCase())
    if (!section) return undefined
    this.#used.add(section)
    this.#entries += section.entries.length + 1
    if (this.#entries <= ENTRY_LIMIT) return section
    throw new InputError('installer/too-large', 'The sections name each other over a million times', section.place)
  }

  /** Gives the section that `name` stands for, which is the entry's value unless given. */
  follow({ key, value, place }: Entry, name: string = value): Section | undefined {
    const section = this.find(name)
    if (!section) this.findings.error('installer/missing-section', `${key} names [${name}], which is not there`, place)
    return section
  }

  /** Like {@link follow}, for the section of a row, a column or a field. */
  followExactly(entry: Entry): Section | undefined {
    const section = this.follow(entry)
    if (section && section.name !== entry.value) {
      const message = `The section is spelled [${section.name}], and HoloPatcher may not find it in other letter case`
      this.findings.warn('installer/letter-case', message, { ...entry.place, suggestion: [entry.value, section.name] })
    }
    return section
  }

  unknown({ key, place }: Entry, { name }: Section): void {
    this.findings.warn('installer/unknown-key', `${quoted(key)} means nothing in [${name}]`, place)
  }

  missing({ name, place }: Section, what: string): undefined {
    this.findings.error('installer/missing-key', `[${name}] has no ${what}`, place)
    return undefined
  }

  number(text: string, place: Place | undefined): number | undefined {
    if (/^\d{1,9}$/.test(text)) return Number(text)
    this.findings.error('installer/bad-value', `${quoted(text)} is not a whole number`, place)
    return undefined
  }

  /** Joins the parts of a path with `/`. One that leaves its folder is an error. */
  path(parts: readonly string[], place: Place | undefined): string | undefined {
    const names = parts.flatMap((part) => part.split(/[/\\]/)).filter((name) => name !== '' && name !== '.')
    // Windows drops dots and spaces at the end of a name.
    const bad = parts.find((part) => /^[/\\]|(^|[/\\])\.[. ]+($|[/\\])|[:*?"<>|\p{Cc}]/u.test(part))
    if (bad === undefined) return names.join('/')
    this.findings.error('installer/bad-path', `${quoted(bad)} is not a path that stays inside its folder`, place)
    return undefined
  }

  /** A section that nothing names is usually a line that was forgotten in a list. */
  reportUnused(): void {
    const unused = [...this.#sections.values()].filter((one) => !this.#used.has(one) && one.entries.length > 0)
    const named = new Set(unused.flatMap(({ entries }) => entries.map(({ value }) => value.toLowerCase())))
    for (const { name, place } of unused) {
      if (named.has(name.toLowerCase())) continue
      this.findings.warn('installer/unused-section', `Nothing names [${name}], so it has no effect`, place)
    }
  }
}
