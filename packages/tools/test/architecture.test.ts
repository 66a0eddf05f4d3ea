// Holds the packages to the table in the architecture page.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, normalize } from 'node:path'
import { GAME_IDS } from '@modbuild/games'
import fastGlob from 'fast-glob'
import { expect, test } from 'vitest'
import { ROOT } from '../src/root.ts'

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const PACKAGES = readdirSync(join(ROOT, 'packages'))
const namesIn = (cell) => Array.from(cell.matchAll(/`([\w/-]+)`/g), ([, name]) => name)

/** What each package may import. An entry with a slash allows only that entry point. */
const ALLOWED = new Map(
  [...read('docs/architecture.md').matchAll(/^\| (`.*?`) \|.*\| (.*) \|$/gm)].flatMap(([, names, imports]) =>
    namesIn(names).flatMap((name) =>
      PACKAGES.includes(name) ? [[name, imports === 'all' ? PACKAGES : namesIn(imports)]] : [],
    ),
  ),
)

const SOURCES = fastGlob
  .sync('packages/*/src/**/*.{ts,cjs,mjs}', { cwd: ROOT, ignore: ['**/generated/**'] })
  .map((file) => {
    const code = read(file).replace(/^\s*(\/\/|\/\*|\* ).*/gm, '')
    // Static, lazy and type-only imports all count.
    const found = code.matchAll(/(?:^(?:import|export|\}).* from |^import )'([^']+)'/gm)
    const lazy = code.matchAll(/(?:await|=>|=|typeof|return) (?:import|require)\('([^'$]+)'/g)
    return { file, code, owner: file.split('/')[1], specifiers: [...found, ...lazy].map(([, specifier]) => specifier) }
  })

const ownImports = ({ specifiers }) => specifiers.flatMap((each) => /^@modbuild\/(.*)/.exec(each)?.[1] ?? [])
const filesWhere = (isMatch) =>
  SOURCES.filter(({ owner }) => owner !== 'tools')
    .filter(isMatch)
    .map(({ file }) => file.replace(/^packages\/|src\//g, ''))
    .sort()

test('the table has every package, and allows no cycle', () => {
  expect([...ALLOWED.keys()].sort()).toEqual(PACKAGES)
  const below = (name, path) => {
    expect(path).not.toContain(name)
    for (const next of ALLOWED.get(name)) if (next !== name) below(next.split('/')[0], [...path, name])
  }
  below('tools', [])
})

test('a package imports only what the table allows, and only through entry points', () => {
  expect(SOURCES.flatMap(ownImports).length).toBeGreaterThan(500)
  const faults = SOURCES.flatMap((source) => {
    const { file, owner, specifiers } = source
    const isAllowed = (entry) => [entry, entry.split('/')[0]].some((name) => ALLOWED.get(owner).includes(name))
    const reachesOut = (path) => /^packages\//.test(path) && path.split('/')[1] !== owner
    const relative = specifiers
      .filter((each) => each[0] === '.')
      .map((each) => normalize(join(dirname(file), each)).replaceAll('\\', '/'))
    return [...ownImports(source).filter((entry) => !isAllowed(entry)), ...relative.filter(reachesOut)].map(
      (what) => `${file}: ${what}`,
    )
  })
  expect(faults).toEqual([])
})

test.each(PACKAGES)('%s names its entry points, and declares what it imports', (name) => {
  const { exports, dependencies, devDependencies } = JSON.parse(read(`packages/${name}/package.json`))
  expect(Object.keys(exports).filter((key) => key.includes('*'))).toEqual([])
  const used = SOURCES.filter(({ owner }) => owner === name).flatMap(({ specifiers }) => specifiers)
  // The module `vscode` is given by the editor.
  const libraries = used.flatMap((each) =>
    /^(\.|node:|modbuild|vscode$)/.test(each) ? [] : /^(@[^/]+\/)?[^/]+/.exec(each)[0],
  )
  expect(Object.keys({ ...dependencies, ...devDependencies }).sort()).toEqual([...new Set(libraries)].sort())
})

test("only the command line prints, exits, parses flags or touches V8's flags", () => {
  const pattern = /process\.(stdout|stderr|exit\b|argv)|console\.log|'commander'|'node:v8'/
  expect(filesWhere(({ owner, code }) => owner !== 'cli' && pattern.test(code))).toEqual([])
})

test('only the config asks whether a project is that of nasher', () => {
  const pattern = /setting(<\w+>)?\('nasher'\)|(settings|config|loaded)\??\.nasher\b|=== 'nasher'/
  expect(filesWhere(({ owner, code }) => owner !== 'config' && pattern.test(code))).toEqual([])
})

const NAME_A_GAME = [
  'archives/erf-reader.ts',
  'cli/commands/init.ts',
  'cli/commands/nwnsc.ts',
  'config/nasher/load-nasher.ts',
  'config/nasher/to-native.ts',
  'gff/talk/toolsets.ts',
  'le-strings/library.ts',
  'models/files.ts',
  'nwscript/starter-changes.ts',
  'tlk/sounds/sound-set.ts',
  'tlk/sounds/source.ts',
  'tslpatcher/build/installer.ts',
  'tslpatcher/import/strings.ts',
  'workflows/init/from-installer.ts',
  'workflows/project/check-installer.ts',
]

test("a game's id stands in the profiles, and otherwise only where a format or another tool implies a game", () => {
  const pattern = new RegExp(`'(${GAME_IDS.join('|')})'`)
  expect(filesWhere(({ owner, code }) => owner !== 'games' && pattern.test(code))).toEqual(NAME_A_GAME)
})
