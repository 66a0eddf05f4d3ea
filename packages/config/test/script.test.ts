import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { faults, load, loadAt, makeProject, underlined, writeFiles } from './helpers.ts'

const CONFIG = 'modbuild.config.ts'
const named = (expression) => `export default { targets: { a: { sources: 'src', module: { name: ${expression} } } } }`
const nameOf = ({ project }) => project.targets[0].settings.module.name
const TWO_FILES = {
  [CONFIG]: `import { name } from './lib/name'\n${named('name')}`,
  'lib/name.ts': "export const name: string = 'one'",
}

describe('running', () => {
  test('"modbuild" is the running copy, with no node_modules', async () => {
    const plugin = { name: 'mine', version: '1' }
    const api = { defineConfig: (config) => config, mine: () => plugin }
    const text = `import { type Config, defineConfig, mine } from 'modbuild'
      export default defineConfig({ plugins: [mine()], targets: { a: { sources: 'src' } } } satisfies Config)`
    const loaded = await load({ [CONFIG]: text }, { modules: (name) => (name === 'modbuild' ? () => api : undefined) })
    expect(loaded.kind).toBe('ts')
    expect(loaded.plugins[0]).toBe(plugin)
  })

  test.each([
    [
      'modbuild.config.mjs',
      `import { basename } from 'node:path'\n${named("await Promise.resolve(basename('x/ok'))")}`,
    ],
    ['modbuild.config.mts', named("(await import('node:path')).basename('x/ok')")],
    ['modbuild.config.js', named("require('path').basename('x/ok')").replace('export default', 'module.exports =')],
  ])('%s runs', async (name, text) => {
    expect(nameOf(await load({ [name]: text }))).toBe('ok')
  })

  test('each file knows its own place', async () => {
    const root = makeProject({
      [CONFIG]: `import { name } from './lib/name.ts'\n${named("name + '|' + __dirname")}`,
      'lib/name.ts':
        "import { readFileSync } from 'node:fs'\nexport const name = readFileSync(new URL('text', import.meta.url), 'utf8')",
      'lib/text': 'beside',
    })
    expect(nameOf(await loadAt(root))).toBe(`beside|${root}`)
  })

  test('packages work, and one that imports modbuild gets the running copy', async () => {
    const loaded = await load({
      [CONFIG]: `import a from 'old'\nimport b from 'new'\nimport c from 'plugin'\n${named('a + b + c')}`,
      'node_modules/old/package.json': '{}',
      'node_modules/old/index.js': "module.exports = require(require('path').join(__dirname, 'part'))",
      'node_modules/old/part.js': "module.exports = 'a'",
      'node_modules/new/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
      'node_modules/new/main.js': "export default await 'b'",
      'node_modules/plugin/package.json': '{ "peerDependencies": { "modbuild": "*" } }',
      'node_modules/plugin/index.js': "module.exports = require('modbuild').defineConfig('c')",
    })
    expect(nameOf(loaded)).toBe('abc')
    expect(loaded.files).toEqual([join(loaded.project.root, CONFIG)])
  })
})

describe('the cache', () => {
  const cacheFile = (root) => join(root, '.modbuild/config', readdirSync(join(root, '.modbuild/config'))[0])

  test('is reused until an imported file changes', async () => {
    const root = makeProject(TWO_FILES)
    const first = await loadAt(root)
    const { ino } = statSync(cacheFile(root))
    expect(first.files).toEqual([join(root, CONFIG), join(root, 'lib/name.ts')])
    expect(await loadAt(root)).toEqual(first)
    expect(statSync(cacheFile(root)).ino).toBe(ino)

    writeFiles(root, { 'lib/name.ts': "export const name: string = 'two'" })
    const second = await loadAt(root)
    expect(nameOf(second)).toBe('two')
    expect(second.codeHash).not.toBe(first.codeHash)
  })

  test("the code's hash does not depend on where the project is", async () => {
    expect((await load(TWO_FILES)).codeHash).toBe((await load(TWO_FILES)).codeHash)
  })

  test('is not trusted when damaged', async () => {
    const root = makeProject(TWO_FILES)
    await loadAt(root)
    const whole = readFileSync(cacheFile(root), 'utf8')
    for (const damaged of [whole.replace('one', 'two'), whole.slice(0, 200), '']) {
      writeFileSync(cacheFile(root), damaged)
      expect(nameOf(await loadAt(root))).toBe('one')
    }
  })

  test('can be unwritable, or off', async () => {
    expect(nameOf(await load({ ...TWO_FILES, '.modbuild': 'a file in the way' }))).toBe('one')
    const { project } = await load(TWO_FILES, { cache: false })
    expect(existsSync(join(project.root, '.modbuild'))).toBe(false)
  })
})

describe('faults', () => {
  test.each([
    ["const é = 'é' +* 1", 'config/syntax', 1, 16],
    ['import.meta.url\nconst a = (', 'config/syntax', 2, 12],
    ["import x from './nowhere'\nexport default x", 'config/syntax', 1, 15],
    ["import { defineConfg } from 'modbuild'\nexport default defineConfg({})", 'config/syntax', 1, 10],
    ["type A = 1\n\n  throw new Error('No')", 'config/threw', 3, 9],
    ["import { readFileSync } from 'node:fs'\ntype A = 1\n\nreadFileSync(__dirname + '/absent')", 'config/threw', 4, 1],
  ])('%j is a located %s', async (text, code, line, column) => {
    const found = await faults({ [CONFIG]: text })
    expect(found).toMatchObject([{ code, file: CONFIG, line, column, frame: { text: text.split('\n')[line - 1] } }])
    expect(found[0].message).not.toMatch(/\n\s+at /)
  })

  test('a throw is placed in the file that threw', async () => {
    const found = await faults({ ...TWO_FILES, 'lib/name.ts': '\nexport const name = missing.name' })
    expect(found).toMatchObject([
      { file: 'lib/name.ts', line: 2, message: expect.stringContaining('missing is not defined') },
    ])
  })

  test('a thrown value with no stack, and a missing export, name the file', async () => {
    expect(await faults({ [CONFIG]: "throw 'No'" })).toMatchObject([
      { file: CONFIG, message: expect.stringMatching(/: No$/) },
    ])
    expect(await faults({ [CONFIG]: 'export const a = 1' })).toMatchObject([{ file: CONFIG, code: 'config/no-export' }])
  })

  test('a key is found in the source, in whichever target or file it is', async () => {
    const found = await faults({
      [CONFIG]: `import { defineConfig } from 'modbuild'
        import { shared } from './shared.ts'
        // debug: 'a comment'
        export default defineConfig({
          plugins: [() => 1],
          targets: {
            a: { sources: ['{', 'x'], scripts: { debug: true } },
            'b': { ...shared, sources: ['x', 7], scripts: { debug: 'yes' } },
          },
        })`,
      'shared.ts': "export const shared = {\n  exlude: 'x' }",
    })
    expect(found.map((fault) => [fault.file, fault.line, underlined(fault), fault.hint])).toEqual([
      [CONFIG, 5, '(', 'Call it: myPlugin().'],
      [CONFIG, 8, '7', undefined],
      [CONFIG, 8, "'yes'", undefined],
      ['shared.ts', 2, 'exlude', 'Did you mean "exclude"?'],
    ])
  })
})
