import { type Diagnostic, memoize, SourceText } from '@modbuild/contract'
import { patternsOf } from './severities.ts'

const WORD = 'modbuild-ignore'
const COMMENT = /(\/\/|\/\*|#|<!--)\s*modbuild-ignore(?![\w-])((?:[\s,:]+[a-z\d-]+\/(?:[a-z\d]+(?:-[a-z\d]+)*|\*))*)/
/** These have no comments, and are the largest sources by far. */
const NO_COMMENTS = /\.(json|xlsx)$/i

const COMMENT_FORMS: readonly (readonly [files: RegExp, before: string, after?: string])[] = [
  [/\.nss$/i, '//'],
  [/\.(xml|xtbl)$/i, '<!--', ' -->'],
  [/\.(ya?ml|csv|tsv|mdl|talk)$/i, '#'],
]

/** A line that silences a code in the line after it. Some kinds of file have no comments. */
export function silencingComment(file: string, code: string): string | undefined {
  const [, before, after = ''] = COMMENT_FORMS.find(([files]) => files.test(file)) ?? []
  return before && `${before} ${WORD} ${code}${after}`
}

/** Maps a line to the codes that a comment silences there. A comment alone on its line is about the next. */
function silencedLines(bytes: Buffer): Map<number, string[]> {
  const silenced = new Map<number, string[]>()
  if (!bytes.includes(WORD) && bytes[0] < 0xfe) return silenced
  for (const [index, line] of SourceText.of(bytes)
    .text.split(/\r\n|\r|\n/)
    .entries()) {
    const comment = line.includes(WORD) && COMMENT.exec(line)
    if (!comment) continue
    const target = index + (line.slice(0, comment.index).trim() === '' ? 2 : 1)
    const codes = comment[2].match(/[^\s,:]+/g) ?? ['*']
    silenced.set(target, [...(silenced.get(target) ?? []), ...codes])
  }
  return silenced
}

/** Says whether a comment silences a finding. Only files that have findings are read, each once. */
export function silencer(read: (file: string) => Buffer): (finding: Diagnostic) => boolean {
  const linesOf = memoize((file: string) => silencedLines(read(file)))
  return ({ file, line, code }: Diagnostic): boolean => {
    if (file === undefined || line === undefined || NO_COMMENTS.test(file)) return false
    const codes = linesOf(file).get(line)
    return !!codes && patternsOf(code).some((pattern) => codes.includes(pattern))
  }
}
