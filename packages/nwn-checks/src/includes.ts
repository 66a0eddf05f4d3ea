import { type Fact, isInputError, type LinkContext, SourceText } from '@modbuild/contract'
import { SCRIPT_TEXT } from './graph/loose-names.ts'

function textOf(context: LinkContext, path: string): string {
  try {
    return SourceText.of(context.read(path).bytes).text
  } catch (error) {
    if (!isInputError(error)) throw error
    return ''
  }
}

/** Where the target's own scripts include a file. The compiler judges these itself, and so states no references. */
export function includesOf(context: LinkContext, wanted: string): Fact[] {
  const stem = wanted.toLowerCase().replace(/\.nss$/, '')
  const own = context.sources.flatMap(({ target, paths }) => (target === context.target ? paths : []))
  return own
    .filter((file) => /\.nss$/i.test(file))
    .flatMap((file): Fact[] => {
      const text = textOf(context, file)
      return [...text.matchAll(SCRIPT_TEXT)]
        .filter(([, include, name]) => include && name.toLowerCase() === stem)
        .map(({ index, 1: include }): Fact => {
          const lines = text.slice(0, index + include.length).split('\n')
          const column = lines[lines.length - 1].length + 1
          return { kind: 'resource', name: `${stem}.nss`, file, line: lines.length, column }
        })
    })
}
