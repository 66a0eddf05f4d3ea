import { type Diagnostic, groupBy } from '@modbuild/contract'

const MOST_LINES = 5

/** Reads a number as the tables write it: `1`, `.75` or `-0.10`. A decimal comma is not allowed. */
export function numberIn(text: string): number | undefined {
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : undefined
}

/** Keeps the first diagnostic for each file and code, and adds to it where the next few are. */
export function grouped(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = groupBy(diagnostics, ({ file, code }: Diagnostic): string => `${file}\0${code}`)
  return Array.from(groups.values(), (group): Diagnostic => {
    const [first, ...rest] = group.sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
    if (rest.length === 0) return first
    const lines = [...new Set(rest.map(({ line }) => line))]
    const shown = lines.slice(0, MOST_LINES).join(', ') + (lines.length > MOST_LINES ? ', …' : '')
    const others = `${rest.length} more of the kind (${lines.length > 1 ? 'lines' : 'line'} ${shown})`
    return { ...first, message: `${first.message} The file has ${others}.` }
  })
}
