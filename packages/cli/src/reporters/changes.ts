// Lists changes for people: as lines for a terminal, and as Markdown for a pull request.
import { count, firstFew, groupBy } from '@modbuild/contract'
import { type FileDifference, oneLine, type ShownChange } from '@modbuild/workflows/diff'

/** If more subjects than this have the very same change, it is said once. */
const MOST_REPEATS = 3
/** GitHub takes 65,536 characters in a comment, and 1 MiB in a job's summary. This fits both. */
const MARKDOWN_BYTES = 60_000
const MARKS = { add: '+', added: '+', delete: '-', removed: '-' } as Readonly<Record<string, string | undefined>>

interface Line {
  /** This is `+`, `-` or `!`, which GitHub shows in colours. */
  readonly mark: string
  readonly subject?: string
  readonly what: string
}

/** Says what has happened to a whole file. */
export function fileLine({ file, oldFile, change, summary }: Omit<FileDifference, 'changes'>): string {
  const name = oldFile === undefined ? `${change} ${file}` : `renamed ${oldFile} to ${file}`
  return oneLine(summary ? `${name}: ${summary}` : name)
}

function folded(changes: readonly ShownChange[]): Line[] {
  const alike = groupBy(changes, ({ subject, what }: ShownChange): string => `${subject === undefined} ${what}`)
  return changes.flatMap((change: ShownChange): Line | [] => {
    const { op, subject, what } = change
    const [mark, all] = [MARKS[op] ?? '!', alike.get(`${subject === undefined} ${what}`) as ShownChange[]]
    const subjects =
      all[0] === change || all.length <= MOST_REPEATS ? new Set(all.map((each) => each.subject ?? '')) : undefined
    if (all.length <= MOST_REPEATS) return { mark, subject, what }
    if (!subjects) return []
    if (subjects.size === 1) return { mark, subject, what: `${what} (${all.length} times)` }
    return { mark, what: `${what}, in ${firstFew([...subjects], MOST_REPEATS)}` }
  })
}

function linesOf(difference: FileDifference): string[] {
  const { title = '', oldFile, change, changes } = difference
  if (change === 'same') return []
  const lines = folded(changes).map(({ subject, what }) => `${oneLine(title)}${subject ? `, ${subject}` : ''}: ${what}`)
  return changes.length === 0 || oldFile !== undefined ? [fileLine(difference), ...lines] : lines
}

/** Two files of one name in different folders are told apart by their paths. */
export function changeLines(files: readonly FileDifference[]): string[] {
  const namesakes = groupBy(files, ({ title }: FileDifference) => title)
  return files.flatMap((each) =>
    linesOf(namesakes.get(each.title)?.length === 1 ? each : { ...each, title: each.file }),
  )
}

export function tally(files: readonly FileDifference[]): string {
  const changed = files.filter(({ change }: FileDifference): boolean => change !== 'same')
  const total = changed.reduce((sum: number, { changes }): number => sum + Math.max(changes.length, 1), 0)
  const same = files.length - changed.length
  const [verb, where] = [same === 1 ? 'differs' : 'differ', changed.length > 1 ? ` in ${changed.length} files` : '']
  const rest = same > 0 ? ` ${count(same, 'file')} ${verb} only in layout, numbering or rounding.` : ''
  return `${total > 0 ? count(total, 'change') : 'No changes'}${where}.${rest}`
}

/** A span of code ends only at as many backticks as it began with. */
function codeSpan(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most: number, run: string) => Math.max(most, run.length), 0)
  const fence = '`'.repeat(longest + 1)
  return longest > 0 ? `${fence} ${text} ${fence}` : `${fence}${text}${fence}`
}

interface Section {
  readonly heading: string
  readonly lines: readonly string[]
}

/**
 * All of an author's text stands in code, where no link, picture, mention or HTML has any effect. Each line of a block
 * starts with a mark, so none can close it.
 */
export function changesAsMarkdown(files: readonly FileDifference[]): string[] {
  const whole = files.filter(({ change, changes, oldFile }) => change !== 'same' && (!changes.length || oldFile))
  const sections = files.flatMap(({ file, changes }: FileDifference): Section | [] => {
    const lines = folded(changes).map(({ mark, subject, what }) => `${mark} ${subject ? `${subject}: ` : ''}${what}`)
    return lines.length > 0 ? { heading: codeSpan(oneLine(file)), lines } : []
  })
  const ofFiles = whole.map((each: FileDifference): string => `${MARKS[each.change] ?? '!'} ${fileLine(each)}`)
  if (ofFiles.length > 0) sections.unshift({ heading: 'Whole files', lines: ofFiles })

  const render = (shown: readonly Section[], most: number): string[] => [
    '### Changes to the mod',
    '',
    tally(files),
    ...shown.flatMap(({ heading, lines }: Section): string[] => {
      const rest = lines.length > most ? [`# … and ${lines.length - most} more`] : []
      return ['', `#### ${heading}`, '', '```diff', ...lines.slice(0, most), ...rest, '```']
    }),
    ...(shown.length < sections.length ? ['', `… and ${count(sections.length - shown.length, 'more file')}.`] : []),
    ...(shown.length < sections.length || shown.some(({ lines }) => lines.length > most)
      ? ['', 'This list is cut to the size that GitHub shows. `modbuild diff` lists it all.']
      : []),
  ]
  // Every file gets the same number of lines, so that one large change does not crowd the others out.
  let [shown, most] = [sections, MARKDOWN_BYTES / 4]
  while (Buffer.byteLength(render(shown, most).join('\n')) >= MARKDOWN_BYTES) {
    if (most > MOST_REPEATS) most = Math.floor(most * 0.8)
    else shown = shown.slice(0, Math.floor(shown.length * 0.9))
  }
  return render(shown, most)
}
