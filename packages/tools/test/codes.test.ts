import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fastGlob from 'fast-glob'
import { expect, test } from 'vitest'
import { CODES_PAGE, declaredCodes } from '../src/codes.ts'
import { ROOT } from '../src/root.ts'

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const entries = [...read(CODES_PAGE).matchAll(/^\| (`.*?`) \|/gm)].flatMap(([, cell]) => cell.match(/[^`, ]+/g))

/** Tasks, folders, media types and requests of editors are written like codes. */
const NOT_CODES =
  /^(application|command|core|data|image|lang|le-strings|linux-x86|linux-arm64|macos|modbuild|mods|nwscript|steamapps|tests|twoda|worksheets)\/|^(gff\/(convert|module-info)|tlk\/names|translations\/catalog|rebase-merge\/done|info\/attributes|refs\/tags)$/
const KIND = "'([a-z][a-z\\d-]*)'"
/** Many modules give only the part after the slash, to a function that puts their family before it. */
const BARE = [
  new RegExp(
    `(?:rror|warn|warning|fail|fault|[pP]roblem|report|reject|unknown|invalid|abandon|findings\\.add)\\(\\s*(?:(?:'error'|'warning'|'info'|[\\w.#]+|'[A-Z]\\w+'),\\s*){0,2}${KIND},`,
    'g',
  ),
  /`\$\{[\w.#]+\}\/([a-z-]+)`,/g,
  /"code": "([a-z-]+)"/g,
  /[?:] \[\s*'([a-z-]+)',\s*`/g,
]

function codesIn(text) {
  const source = text.replace(/(from |import\()'[^']*'|usageError\(\s*'[^']*'/g, '')
  const whole = [...source.matchAll(/'([a-z\d-]+\/[a-z\d-]+)'/g)].map(([, code]) => code)
  const bare = BARE.flatMap((pattern) => [...source.matchAll(pattern)].map(([, kind]) => kind))
  return [
    ...whole.filter((code) => !NOT_CODES.test(code)),
    ...bare.filter((kind) => !['error', 'warning', 'info', 'read', 'write'].includes(kind)),
  ]
}

/** The families that a package puts before a bare kind. */
const FAMILIES = {
  nwscript: /^(nss|lint|vm)\//,
  gff: /^gff\//,
  gui: /^gui\//,
  models: /^(mdl|mdb|trn|texture)\//,
  xtbl: /^xtbl\//,
  twoda: /^2da\//,
  tlk: /^(tlk|ssf)\//,
  'le-strings': /^strings\//,
}

function hasEntry(code, file = '') {
  return entries.some((entry) => {
    if (code.includes('/')) return entry.endsWith('*') ? code.startsWith(entry.slice(0, -1)) : entry === code
    if (FAMILIES[file.split('/')[1]]?.test(entry) === false) return false
    return entry === code || entry.endsWith(`/${code}`) || entry.endsWith(`-${code}`)
  })
}

test('every code in the product is declared, and so has an entry in the manual', () => {
  const ignore = ['packages/tools/**', '**/generated/**']
  const files = fastGlob.sync(['packages/*/src/**/*.ts', 'schemas/**/*.json'], { cwd: ROOT, ignore })
  const found = files.flatMap((file) => codesIn(read(file)).map((code) => ({ code, file })))
  expect(new Set(found.map(({ code }) => code)).size).toBeGreaterThan(200)
  expect(found.filter(({ code, file }) => !hasEntry(code, file)).map(({ code, file }) => `${code} in ${file}`)).toEqual(
    [],
  )
})

test('a new code is noticed, however it is written', () => {
  const source = `report({ code: 'gff/new-one' }); this.#report('warning', 'new-two', span); fail(unit, node, 'new-three', text)`
  expect(codesIn(source).filter((code) => !hasEntry(code))).toEqual(['gff/new-one', 'new-two', 'new-three'])
})

test('every entry is the code of something', () => {
  const sources = (pattern) => fastGlob.sync(pattern, { cwd: ROOT }).map(read).join()
  const all = sources(['packages/*/src/**/*.ts', 'schemas/**/*.json'])
  const owners = Object.entries(FAMILIES).map(([name, family]) => ({
    family,
    text: sources([`packages/{${name},io}/src/**/*.ts`, 'schemas/**/*.json']),
  }))
  const isUsed = (entry) => {
    const kind = entry.replace(/^.*\/(description-|cannot-(?=read$))?/, '')
    const text = owners.find(({ family }) => family.test(entry))?.text ?? all
    return entry.endsWith('*') || all.includes(`'${entry}'`) || new RegExp(`['"/]${kind}['"\`]|\\b${kind}: `).test(text)
  }
  expect(entries.filter((entry) => !isUsed(entry))).toEqual([])
  expect(isUsed('nss/unknown-name')).toBe(false)
})

test('the page lists every code that is declared', () => {
  expect(entries.toSorted()).toEqual(
    declaredCodes()
      .flatMap(([codes]) => codes.split(', '))
      .sort(),
  )
})
