import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './root.ts'

/** The code blocks of a page in the manual's part on extending modbuild. One that starts with a comment such as `// loot.ts` has that name. */
export function docExamples(page: string): Record<string, string> {
  const text = readFileSync(join(ROOT, 'docs/extending', `${page}.md`), 'utf8')
  const blocks = Array.from(text.matchAll(/^```([jt]s)\n(.*?)^```/gms), ([, language, code], index) => [
    /^\/\/ ([\w.]+)\n/.exec(code)?.[1] ?? `${page}-${index}.${language}`,
    code,
  ])
  return Object.fromEntries(blocks)
}
