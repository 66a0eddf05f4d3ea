import picomatch from 'picomatch'

/** Tests resource names against globs, ignoring case. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  if (patterns.length === 0) return (): boolean => false
  const isMatch = picomatch([...patterns], { nocase: true, dot: true })
  return (name: string): boolean => isMatch(name)
}
