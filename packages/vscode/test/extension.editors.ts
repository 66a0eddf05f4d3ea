// The tests share one window, and run in order.
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { CodeServer } from '@modbuild/tools/editors/code-server'
import { missingFor } from '@modbuild/tools/editors/programs'
import { tempFolder } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'

const latin1 = (text) => Buffer.from(text, 'latin1')
const says = (text) => `void main()\n{\n    PrintString("${text}");\n}\n`
const COLOUR = '<c\x81\x9d\xfe>'
const FILES = {
  'src/scripts/typed.nss': 'void main()\n{\n    \n}\n',
  'src/scripts/western.nss': latin1(says('caf\xe9 \x80')),
  'src/scripts/unicode.nss': says('naïve ”'),
  'src/scripts/colour.nss': latin1(`void main(){\nPrintString( "${COLOUR}" );}`),
  'src/scripts/inc_count.nss': 'int Count() { return 1; }\n',
  'src/scripts/counts.nss': '#include "inc_count"\nvoid main() { /* é” */ PrintInteger(Count()); }\n',
  // A config in TypeScript needs the esbuild that the extension carries.
  'russian/modbuild.config.ts': `export default { encoding: 'cp1251' as string, targets: { all: { sources: '*.nss', out: 'r.erf' } } }`,
  'russian/russian.nss': latin1(says('\xcc\xe8\xf0')),
}

describe.skipIf(missingFor('VS Code').length > 0)('in VS Code', () => {
  const cleanUps = []
  const code = new CodeServer()
  let mod: ReturnType<typeof tempFolder>
  const keys = async (...names) => {
    for (const name of names) await code.page.keyboard.press(name)
  }
  const shown = (selector) => expect.poll(() => code.text(selector))
  const saved = (name) => expect.poll(() => mod.read(`src/scripts/${name}`).toString('latin1'))
  const [EDITOR, ENCODING, PROBLEMS] = ['.editor-instance .view-lines', '#status\\.editor\\.encoding', '.markers-panel']
  const colourOf = (word) =>
    code.page
      .locator(`${EDITOR} span[class^=mtk]`, { hasText: word })
      .first()
      .evaluate((span) => getComputedStyle(span).color)
  const colourCount = (...words) => expect.poll(async () => new Set(await Promise.all(words.map(colourOf))).size)

  beforeAll(async () => {
    mod = tempFolder(FILES, (cleanUp) => cleanUps.push(cleanUp))
    cpSync(join(ROOT, 'templates/nwn-ee'), mod.root, {
      recursive: true,
      filter: (path) => !/(dist|\.modbuild)$/.test(path),
    })
    await code.start(tempFolder({}, (cleanUp) => cleanUps.push(cleanUp)).root, mod.root)
  })
  afterEach(async ({ task }) => {
    const folder = process.env.MODBUILD_SCREENSHOTS
    if (folder) await code.page.screenshot({ path: join(folder, `${task.name.replace(/\W+/g, '-')}.png`) })
    await keys('Escape')
  })
  afterAll(async () => {
    await code.stop()
    for (const cleanUp of cleanUps) cleanUp()
  })

  test('a script has colours, and a hover shows the comment', async () => {
    await code.command('View: Focus Problems (Errors, Warnings, Infos)')
    await shown(PROBLEMS).toContain('unicode.nss')
    await code.open('well_wish.nss', 5, 8)
    await colourCount('#include', 'inc_well', 'void', 'GrantWish').toBe(4)
    await code.command('Show or Focus Hover')
    await shown('.monaco-hover').toContain('Each player gets one wish.')
  })

  test('an error shows as one types', async () => {
    await code.open('typed.nss', 3, 5)
    await code.page.keyboard.type('GrantW')
    await shown(PROBLEMS).toContain('typed.nss')
    expect(mod.read('src/scripts/typed.nss').toString()).toBe(FILES['src/scripts/typed.nss'])
  })

  test('a completion adds the include', async () => {
    await code.open('typed.nss', 3, 11)
    await keys('Control+Space')
    await shown('.suggest-widget .focused').toContain('GrantWish')
    await keys('Enter')
    await shown(EDITOR).toContain('#include "inc_well"')
    await code.page.keyboard.type('(OBJECT_SELF);')
    await keys('Control+s')
    await saved('typed.nss').toMatch(/^#include "inc_well"\n.*GrantWish\(OBJECT_SELF\);/s)
    await shown(PROBLEMS).not.toContain('typed.nss')
    await shown(ENCODING).toContain('Windows 1252')
  })

  test.each([
    ['western.nss', 'Windows 1252', 'café €'],
    ['unicode.nss', 'UTF-8', 'naïve ”'],
    ['russian.nss', 'Windows 1251', 'Мир'],
  ])('%s opens as %s', async (name, encoding, text) => {
    await code.open(name)
    await shown(ENCODING).toContain(encoding)
    await shown(EDITOR).toContain(text)
  })

  test('formatting and saving keep each byte of a colour code', async () => {
    await code.open('colour.nss')
    await shown(ENCODING).toContain('ISO 8859-1')
    await code.command('Format Document')
    await shown(EDITOR).toContain('    PrintString("')
    await keys('Control+s')
    await saved('colour.nss').toBe(says(COLOUR))
  })

  test('a rename hits the right place in a closed file of UTF-8', async () => {
    await code.open('inc_count.nss', 1, 6)
    await keys('F2')
    await code.page.locator('.rename-box input:focus').fill('Tally')
    await keys('Enter')
    await expect
      .poll(() => mod.read('src/scripts/counts.nss').toString())
      .toBe(FILES['src/scripts/counts.nss'].replace('Count', 'Tally'))
  })

  test('a conversation has colours', async () => {
    await code.open('well.dlg.talk')
    await colourCount('indented', /^NPC$/, /^PC$/, 'stirs', /^if$/, 'well_may_wish').toBe(6)
  })

  test('the build task writes the module', async () => {
    await code.runBuildTask('modbuild: build')
    await shown('.terminal-wrapper.active .xterm-rows').toContain('Wrote dist/my_module.mod')
    expect(existsSync(mod.path('dist/my_module.mod'))).toBe(true)
  })

  test('the watch task builds again after a change', async () => {
    await code.runBuildTask('modbuild: watch')
    await shown('.terminal-wrapper.active .xterm-rows').toContain('Watching for changes')
    mod.write({ 'src/scripts/western.nss': says('written outside') })
    await expect.poll(() => mod.read('dist/my_module.mod').includes('written outside')).toBe(true)
  })
})
