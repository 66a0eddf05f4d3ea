import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { SAMPLES } from '@modbuild/tools/root'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { checkScreen } from '../src/check.ts'
import { readScreen } from '../src/reader.ts'
import { inspectScreen } from '../src/tasks.ts'

const read = (content) => readScreen(Buffer.from(content))
const outline = ({ elements }) =>
  elements.map(({ key, attributes, children }) => [key, attributes.map(({ value }) => value.text), children.length])

const SCREEN = `<?xml version="1.0" encoding="NWN2UI">
<UIScene name="SCREEN_LAMP" width = 10>
<!-- <UIText a=1 a=2> -- -->
<UIPane x=1 OnAdd=Fn("a",B")>> <-- stray -->
  <UIText text="<b>é&"url=a/b/>
</uipane>`

test('it reads what no XML parser would', () => {
  expect(read(SCREEN).problems).toEqual([])
  expect(outline(read(SCREEN))).toEqual([
    ['uiscene', ['SCREEN_LAMP', '10'], 0],
    ['uipane', ['1', 'Fn("a",B")'], 1],
    ['uitext', ['<b>é&', 'a/b'], 0],
  ])
})

test.each([
  ['CRLF and a mark', `\ufeff${SCREEN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${SCREEN}`, 'utf16le')],
  ['a code page', Buffer.from(SCREEN, 'latin1')],
])('it reads the same with %s', (_, saved) => {
  expect(outline(read(saved))).toEqual(outline(read(SCREEN)))
})

test('nesting past the limit is refused', () => {
  expect(() => read('<UIPane>'.repeat(1001))).toThrow(expect.objectContaining({ code: 'gui/too-deep' }))
})

test('any value comes back, in quotes or not', () => {
  const value = fc.oneof(
    fc.stringMatching(/^[^"]*$/).map((text) => [text, `"${text}"`]),
    fc.stringMatching(/^\w[\w(),"':<]*$/).map((text) => [text, text]),
  )
  fc.assert(
    fc.property(fc.array(value), (values) => {
      const screen = read(`<UIText ${values.map(([, written], i) => `a${i}=${written}`).join(' ')}/>`)
      expect(outline(screen)).toEqual([['uitext', values.map(([text]) => text), 0]])
    }),
    { seed: 1 },
  )
})

test('any jumble is read to its end, and each finding has a place', () => {
  const pieces = [
    ...'<>/="\' (),\n',
    '<UIPane ',
    '</UIPane>',
    '<!--',
    '<?',
    'OnAdd1=',
    'UIObject_Misc_ExecuteServerScript(',
  ]
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' }), (jumble) =>
      checkScreen(read(jumble.join('')), 'a.xml').every(({ line, column }) => line > 0 && column > 0),
    ),
    { seed: 1, numRuns: 3000 },
  )
})

// Real files belong to their authors and are not in the repository.
const folder = join(SAMPLES, 'nwn2-gui')
const present = existsSync(folder)

describe.skipIf(!present)('real screens (skipped when there is no ../shared/samples)', () => {
  const list = present ? readFileSync(join(folder, 'SOURCES.md'), 'utf8') : ''
  const rows = Array.from(list.matchAll(/^\| (.+?\.xml) \| (\d+) \| (\d+) /gim), (match) => match.slice(1))

  test.each(rows)('%s', (file, elements, attributes) => {
    const screen = read(readFileSync(join(folder, file)))
    const facts = inspectScreen(readFileSync(join(folder, file)), () => {})
    expect(facts).toMatchObject({ elements: Number(elements), attributes: Number(attributes) })
    expect(checkScreen(screen, basename(file)).filter(({ severity }) => severity === 'error')).toEqual([])
  })
})
