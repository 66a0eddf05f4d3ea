/** TypeScript and the bundlers have their own meaning for a `.json`, so there it takes this to ask for ours. */
export const SUFFIX = '?data'

/** Any import with an extension, since a user's plugin may claim any. It is in a syntax that esbuild understands too. */
export const MAY_BE_DATA = /\.\w+(\?data)?$/

/** All ways for an import of a file with one of these endings to end. */
export function specifierEndings(endings: readonly string[]): string[] {
  return endings.flatMap((ending) => [...(ending.endsWith('.json') ? [] : [ending]), ending + SUFFIX])
}

/** The path that an import names, unless it is one that the bundler should handle itself. */
export function importedPath(specifier: string): string | undefined {
  if (specifier.endsWith(SUFFIX)) return specifier.slice(0, -SUFFIX.length)
  return /\.(json|[cm]?[jt]sx?)$/i.test(specifier) ? undefined : specifier
}
