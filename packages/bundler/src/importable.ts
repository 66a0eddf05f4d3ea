// Which imports become data. The plugin and the declarations that it ships with both go by this.
import { ALL_GFF_EXTENSIONS } from '@modbuild/games'

/** Each is also the name of the sub-path that reads it. */
export type Kind = 'twoda' | 'tlk' | 'gff' | 'le-strings'

/** TypeScript and the bundlers have their own meaning for a `.json`, so there it takes this to ask for ours. */
export const SUFFIX = '?data'

function endings(extensions: Iterable<string>, forms: readonly string[]): string[] {
  return [...extensions].flatMap((extension) => [`.${extension}`, ...forms.map((form) => `.${extension}.${form}`)])
}

/** How the names of each kind's files end. */
export const ENDINGS: Readonly<Record<Kind, readonly string[]>> = {
  twoda: [
    ...endings(['2da', 'gda'], ['csv', 'tsv', 'xlsx']),
    ...['csv', 'tsv', 'xlsx', 'yaml', 'yml'].map((form) => `.patch.${form}`),
  ],
  tlk: endings(['tlk'], ['json', 'yaml', 'yml', 'xml', 'csv', 'tsv', 'xlsx']),
  gff: endings(
    [...ALL_GFF_EXTENSIONS].filter((extension) => extension !== 'gda' && extension !== 'tlk'),
    ['json', 'xml', 'nwnt'],
  ),
  'le-strings': endings(['le_strings'], ['json', 'yaml', 'yml', 'xml', 'csv']),
}

/** All ways for an import of this kind to end. */
export function specifierEndings(kind: Kind): string[] {
  return ENDINGS[kind].flatMap((ending) => [...(ending.endsWith('.json') ? [] : [ending]), ending + SUFFIX])
}

const KINDS = Object.keys(ENDINGS) as Kind[]

/** In a syntax that esbuild's Go understands too. */
export const IMPORTABLE: RegExp = new RegExp(
  `(${KINDS.flatMap(specifierEndings).join('|').replace(/[.?]/g, '\\$&')})$`,
  'i',
)

export function kindOf(path: string): Kind | undefined {
  const name = path.toLowerCase()
  // Other programs have their own `.patch.yaml`.
  if (/\.patch\.\w+$/.test(name) && !/\.(2da|gda)\.[^/\\]+$/.test(name)) return undefined
  return KINDS.find((kind) => ENDINGS[kind].some((ending) => name.endsWith(ending)))
}
