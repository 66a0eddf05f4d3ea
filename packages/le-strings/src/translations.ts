import type { Report } from './encode.ts'
import type { Entry } from './text-reader.ts'

/** Matches `{0}`, `{1:text_tag}` and printf's forms. "50% off" and "100%%" hold none. */
const PLACEHOLDER = /\{\d+(?::\w+)?\}|%%|%[-+0#]?\d*(?:\.\d+)?[lh]?[sdiufxc]/g

/** Numbered placeholders may move about in a translation, but printf's are filled in order. */
function placeholdersOf(text: string): string {
  const found = (text.match(PLACEHOLDER) ?? []).filter((one) => one !== '%%')
  const numbered = new Set(found.filter((one) => one.startsWith('{')))
  return [...[...numbered].sort(), ...found.filter((one) => one.startsWith('%'))].join(' ')
}

/** Compares the languages that the mod writes. The others must agree with English, if there is any. */
export function checkTranslations(languages: ReadonlyMap<string, readonly Entry[]>, report: Report): void {
  const codes = [...languages.keys()].sort((a, b) => Number(b === 'us') - Number(a === 'us'))
  const byHash = new Map<number, Map<string, Entry>>()
  for (const code of codes) {
    for (const entry of languages.get(code) ?? []) {
      const versions = byHash.get(entry.hash) ?? new Map<string, Entry>()
      if (!versions.has(code)) versions.set(code, entry)
      byHash.set(entry.hash, versions)
    }
  }
  for (const versions of byHash.values()) {
    const [[firstCode, first], ...others] = versions
    const lacking = codes.filter((code) => !versions.has(code))
    if (lacking.length > 0) {
      const message = `"${first.key}" has no text in ${lacking.join(', ').toUpperCase()}.`
      report({ ...first.place, severity: 'warning', code: 'strings/missing-translation', message })
    }
    const expected = placeholdersOf(first.text)
    for (const [code, { key, text, place }] of others) {
      const found = placeholdersOf(text)
      if (found === expected) continue
      const message = `"${key}" has ${found || 'no placeholders'} in ${code.toUpperCase()}, but ${expected || 'none'} in ${firstCode.toUpperCase()}.`
      const related = [{ ...first.place, message: `This is the text in ${firstCode.toUpperCase()}.` }]
      report({ ...place, severity: 'warning', code: 'strings/placeholders', message, related })
    }
  }
}
