import { type ComparedSource, type Diagnostic, NameIndex, type Project, quoted, suggesting } from '@modbuild/contract'
import type { NamedStrings } from './build.ts'

type Name = NamedStrings['names'][number]

interface TalkTable {
  readonly source: ComparedSource
  readonly language: number
  readonly names: ReadonlyMap<string, Name>
}

/** Tables in two languages belong together if they have one file name, or share most of the names of one of them. */
function isTranslation(table: TalkTable, of: TalkTable): boolean {
  if (table.language === of.language || of.names.size === 0) return false
  const shared = [...table.names.keys()].filter((name) => of.names.has(name)).length
  return table.source.name === of.source.name || 2 * shared > Math.min(table.names.size, of.names.size)
}

function differences(table: TalkTable, original: TalkTable): Diagnostic[] {
  const [[file], [originalFile]] = [table.source.paths, original.source.paths]
  const only = (a: TalkTable, b: TalkTable): Name[] => [...a.names.values()].filter(({ name }) => !b.names.has(name))
  const lacking = only(original, table)
  const index = new NameIndex(lacking.map(({ name }) => name))
  const invented = only(table, original).map(
    ({ name, number: _, ...place }): Diagnostic => ({
      severity: 'warning',
      code: 'tlk/unknown-translation',
      message: `This translation has the name ${quoted(name)}, and ${originalFile} does not.`,
      ...suggesting(name, index.nearest(name)),
      file,
      ...place,
    }),
  )
  const missing = lacking.map(
    ({ name, number: _, ...place }): Diagnostic => ({
      severity: 'warning',
      code: 'tlk/missing-translation',
      message: `This translation lacks ${quoted(name)}, so its players would see no text there.`,
      file,
      line: 1,
      related: [{ file: originalFile, ...place, message: 'The original is here.' }],
    }),
  )
  return [...invented, ...missing]
}

/** Holds each translation of a target to its original: the table that another target uses, or else the first one. */
export function checkTranslations(
  own: readonly ComparedSource[],
  all: readonly ComparedSource[],
  project: Project,
): Diagnostic[] {
  const rank = ({ target: { name } }: ComparedSource): number =>
    project.targets.findIndex((target) => target.name === name) +
    (project.targets.some(({ uses }) => uses.includes(name)) ? 0 : project.targets.length)
  const tables = all
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap((source): TalkTable | [] => {
      const value = source.value as NamedStrings | undefined
      if (value?.language === undefined || source.hasFailed) return []
      return { source, language: value.language, names: new Map(value.names.map((one) => [one.name, one])) }
    })
  return tables.flatMap((table: TalkTable, at: number): Diagnostic[] => {
    const original = own.includes(table.source) && tables.slice(0, at).find((other) => isTranslation(table, other))
    return original ? differences(table, original) : []
  })
}
