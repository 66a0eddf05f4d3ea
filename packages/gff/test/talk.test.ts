import { hashOf, SourceText } from '@modbuild/contract'
import { parseXml } from '@modbuild/io'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { writeGff } from '../src/convert.ts'
import { gffData } from '../src/library.ts'
import { walkFields } from '../src/model.ts'
import { textOptions } from '../src/options.ts'
import { drawConversation } from '../src/talk/picture.ts'
import { TOOLSET_NAMES } from '../src/talk/toolsets.ts'
import { updateTalk } from '../src/talk/update.ts'
import { damage, diffGff, failure, gff } from './support.ts'
import { dialogs, printTalk, readTalk } from './talk-support.ts'

const FERRY = `conversation | end walk_on

NPC: Back again? | if met_before
  -> ask

[ask] NPC: Where to? | speaker ferryman | animation 38
  | german Wohin?
  PC: Across. | if has_gold amount=5 | do pay what="five coins" | quest ferry 10
    NPC: Hold on.
      NPC: We are there.
  PC: Say that again.
    -> ask | comment He repeats it.
`
const data = (text) => gffData(readTalk(text))
const update = (text, wanted, source = {}) =>
  updateTalk(Buffer.from(text), readTalk(wanted), { options: textOptions(), ...source }).toString()

test('a screenplay gives the fields and the numbers that the toolset would', () => {
  const { StartingList, EntryList, ReplyList, ...root } = data(FERRY)
  const indexes = (links) => links.map(({ Index, IsChild }) => `${Index}${IsChild ? ' jump' : ''}`)
  expect(root).toMatchObject({ EndConversation: 'walk_on', EndConverAbort: '', NumWords: 13 })
  expect(StartingList).toMatchObject([
    { Index: 3, Active: 'met_before' },
    { Index: 0, Active: '' },
  ])
  expect(EntryList.map(({ Text, RepliesList }) => [Text.texts[0], ...indexes(RepliesList)])).toEqual([
    ['Where to?', '1', '0'],
    ['Hold on.', '2'],
    ['We are there.'],
    ['Back again?', '3'],
  ])
  expect(ReplyList.map(({ Text, EntriesList }) => [Text.texts[0], ...indexes(EntriesList)])).toEqual([
    ['Say that again.', '0 jump'],
    ['Across.', '1'],
    [undefined, '2'],
    [undefined, '0 jump'],
  ])
  expect(EntryList[0]).toMatchObject({
    Speaker: 'ferryman',
    Animation: 38,
    Delay: 0xffffffff,
    Text: { texts: { 4: 'Wohin?' } },
  })
  expect(EntryList[0].RepliesList[0]).toMatchObject({
    Active: 'has_gold',
    ConditionParams: [{ Key: 'amount', Value: '5' }],
  })
  expect(ReplyList[1]).toMatchObject({
    Script: 'pay',
    ActionParams: [{ Value: 'five coins' }],
    Quest: 'ferry',
    QuestEntry: 10,
  })
  expect(ReplyList[0].EntriesList[0].LinkComment).toBe('He repeats it.')
  expect(printTalk(readTalk(FERRY))).toBe(FERRY.replaceAll('ask', 'where_to'))
})

test.each([
  ['conversation | toolset nwn2\n\nNPC: A | if not gc_a 1 2.0 "3" | or gc_b | link.ShowOnce 2 | do ga_a | do ga_b\n'],
  ['conversation | toolset kotor2\n\nNPC: A | if c_a | link.Param1 40 | voice v1 | Mood:vector (1 2 0.5)\n'],
  ['conversation | language polish\n\nNPC: Łódź\n  | english Boat | english-feminine Ship\nNPC: Tak\n'],
  ['conversation | toolset nwn\nevery NPC | no AnimLoop\nnumbers NPC 0-2\n\nNPC: A\nNPC: B\nNPC: C\n'],
  ['NPC: A\n---\nPC: Nothing leads here.\n'],
])('this is printed as it was written: %s', (text) => {
  expect(printTalk(readTalk(text))).toBe(text)
})

test('the usual fields of each toolset never change, as stored files depend on them', () => {
  const text = (name) => `conversation | toolset ${name}\n[a] NPC: A\n  PC: B\n    -> a`
  expect(TOOLSET_NAMES.map((name) => hashOf(writeGff(readTalk(text(name)))).slice(0, 8))).toMatchInlineSnapshot(`
    [
      "KRVc3Cim",
      "8-BrL755",
      "GlGoFvoo",
      "hNXv5Q3L",
      "mV91ZGaS",
    ]
  `)
})

test.each([
  ['He said:\t“No. #1 is mine” -> [go] {now} // it’s <FirstName>', undefined],
  ['# NPC: "a"', undefined],
  ['\\sa \\| b\\\\n\\r\\n\\x81\\t', ' a | b\\n\r\n\x81\t'],
])('speech is ordinary text: %s', (speech, text = speech) => {
  expect(data(`NPC: ${speech}  \n`).EntryList[0].Text.texts[0]).toBe(text)
})

test('tabs, line ends, marks, a margin and letter case change nothing', () => {
  const others = [
    FERRY.replaceAll('  ', '\t'),
    FERRY.replaceAll('\n', ' \r\n').replace('-> ask', '->ASK').replace('NPC:', 'npc :'),
    FERRY.replaceAll('\n', '\r   ').replace('german', 'German:'),
    Buffer.from(`\ufeff# A title\n${FERRY}`, 'utf16le'),
  ]
  for (const text of others) expect(diffGff(readTalk(text), readTalk(FERRY))).toEqual([])
})

test('the first jump to a part owns it, and old numbers do not hinder a new line', () => {
  expect(data('NPC: A\n  -> b\n  -> b\n---\n[b] PC: B').EntryList[0].RepliesList).toMatchObject([
    { IsChild: 0 },
    { IsChild: 1 },
  ])
  expect(data('numbers NPC 900000000-0\nNPC: A\nNPC: B').StartingList).toMatchObject([{ Index: 1 }, { Index: 0 }])
  expect(data('numbers NPC 0\nNPC: A\nNPC: B').StartingList).toMatchObject([{ Index: 0 }, { Index: 1 }])
})

test('each field has its place', () => {
  const [places, lines, found] = [new Map(), FERRY.split('\n'), {}]
  walkFields(readTalk(FERRY, { places }).root, (field) => {
    const { line, column, length = 0 } = places.get(field)
    if (field.value !== '') found[field.label] = `${line} ${lines[line - 1].slice(column - 1, column - 1 + length)}`
  })
  expect(found).toMatchObject({ Script: '8 pay', Active: '3 met_before', Speaker: '6 ferryman', QuestEntry: '8 10' })
})

test.each([
  ['# nothing', '1:1 gff/syntax The conversation has no lines'],
  ['NPC: A\nPC: B', '2:1 gff/syntax A conversation must start with a line of the NPC'],
  ['NPC: A long\n  speech', '2:3 gff/syntax A line cannot start with "speech"'],
  ['Guard: Halt', 'write "NPC: … | speaker Guard"'],
  ['NPC: A\n  PC: B\n   NPC: C', '3:4 gff/syntax The indentation of this line fits no line above it'],
  ['NPC: A\n  PC: B\n\t\tPC: C', '3:3 gff/syntax The indentation'],
  ['NPC: A\n  PC: B\n    PC: C', '3:5 gff/syntax A line of the PC cannot follow'],
  ['NPC: A\n  PC: B\n  NPC: C', '3:3 gff/syntax Lines of the PC and of the NPC cannot follow the same line'],
  ['[shop] NPC: A\n  -> shpo', '2:6 gff/talk-label No line has the label "shpo" | Did you mean "shop"?'],
  ['[a] NPC: A\n[A] NPC: B', '2:2 gff/talk-label Line 1 has the label "A" too'],
  ['[a] NPC: A\n  -> a\n    PC: B', '3:5 gff/syntax Nothing can stand under a jump'],
  ['NPC: This | that', '1:13 gff/unknown-key "that" is not an annotation'],
  ['NPC: A | sond x', 'Did you mean "sound"?'],
  ['NPC: A | do a | do b', '1:17 gff/duplicate-key'],
  ['NPC: A | if a do b', '1:18 gff/syntax "=" must come here'],
  ['NPC: A | if not a', 'Only the conditions of NWN2 can have "not"'],
  ['NPC: A | do a b=1, c=2', '1:18 gff/syntax'],
  ['NPC: A | do a b=“c”', 'straight double quotes'],
  ['NPC: A | quest q ten', '1:18 gff/wrong-type'],
  ['NPC: A | english B', 'This line has two texts in english'],
  ['NPC: C:\\games', '1:8 gff/syntax \\g has no meaning'],
  ['NPC: Привет', '1:6 text/unmappable'],
  ['NPC: A | link.Index:dword 3', 'follows from the layout'],
  ['NPC: A\nevery PC | animation 1', '2:1 gff/syntax "every" must come before'],
  ['NPC: A\n---\n[b] NPC: B | if x', '3:14 gff/syntax "if" belongs on the jumps'],
  ['NPC: A\n<<<<<<< ours', '2:1 text/merge-conflict'],
  [`NPC: A | X:list ${'[{X:list='.repeat(200)}`, 'gff/too-deep'],
])('a mistake has its place: %j', (text, message) => {
  expect(failure(() => readTalk(text))).toContain(message)
})

test('what is no sound conversation is not printed', () => {
  const broken = readTalk(FERRY)
  broken.root.fields.find(({ label }) => label === 'ReplyList').value.pop()
  expect(failure(() => printTalk(broken))).toContain('a link to item 3 of ReplyList, which does not exist')
  expect(failure(() => printTalk(gff()))).toContain('only conversations')
})

test('nesting has a limit, and a longer chain is printed in parts', () => {
  const chain = (length) => Array.from({ length }, (_, depth) => `${' '.repeat(depth)}NPC: ${depth}\n`).join('')
  expect(failure(() => readTalk(chain(1001)))).toContain('1001:1001 gff/too-deep')
  const long = readTalk(`${chain(999)}${' '.repeat(999)}-> on\n---\n[on] ${chain(200)}`)
  expect(writeGff(readTalk(printTalk(long))).equals(writeGff(long))).toBe(true)
})

test('random conversations come back equal', () => {
  const isEqual = (dialog) => void expect(diffGff(readTalk(printTalk(dialog)), dialog)).toEqual([])
  fc.assert(fc.property(dialogs, isEqual), { seed: 21, numRuns: 150 })
})

test('a damaged file is read or refused', () => {
  const byte = fc.constantFrom(...Buffer.from(' \t\n|\\"[]=:-#\xff', 'latin1'))
  const tryIt = (change) => void failure(() => writeGff(readTalk(change(Buffer.from(FERRY)))))
  fc.assert(fc.property(damage(byte), tryIt), { seed: 21, numRuns: 300 })
})

describe('an update', () => {
  const OWN = `# The ferry.

[Hello]  NPC: Where to?   | do greet | animation 0
\t# He says it twice.
\t| german: Wohin?
\t# The usual answer.
\tPC: Across.
\t\t-> trip  | if calm

\t# A joke.
\tPC: Down.
\tPC:
\t\tNPC: Speak up.
---
[trip] NPC: Hold on.
# The end.
`
  const plain = printTalk(readTalk(OWN))

  test.each([
    ['a script', ['do greet', 'do wave']],
    ['a text', ['Across.', 'Across, please.']],
    ['an annotation that is new', ['Down.', 'Down. | sound splash']],
    ['a translation', ['german Wohin?', 'german Wohin denn?'], ['german: Wohin?', 'german Wohin denn?']],
    ['a translation that is gone', ['\n  | german Wohin?', ''], ['\n\t| german: Wohin?', '']],
    ['a line that is gone', ['  PC: Down.\n', ''], ['\n\t# A joke.\n\tPC: Down.\n', '\t# A joke.\n']],
    ['a new jump', ['Down.\n', 'Down.\n    -> x\n'], ['Down.\n', 'Down.\n\t\t-> Hello\n']],
    ['a new header', [/^/, 'conversation | end bye\n'], ['[Hello]', 'conversation | end bye\n\n[Hello]']],
  ])('changes only %s', (_, change, expected = change) => {
    const wanted = plain.replace('NPC: Where', '[x] NPC: Where').replace(...change)
    expect(update(OWN, wanted)).toBe(OWN.replace(...expected))
    expect(update(OWN.replaceAll('\n', '\r\n'), wanted)).toBe(OWN.replace(...expected).replaceAll('\n', '\r\n'))
  })

  test('takes labels and comments along when lines move', () => {
    const text = 'NPC: A\n  # About B.\n  [b] PC: B\n    | german Be\nNPC: C\n  PC: D\n    NPC: E\n'
    expect(update(text, 'NPC: A\nNPC: C\n  PC: D\n    NPC: E\n      PC: B | german Be')).toBe(
      'NPC: A\nNPC: C\n  PC: D\n    NPC: E\n      # About B.\n      [b] PC: B\n        | german Be\n',
    )
  })

  test('keeps the name of a string, and rewrites a field that was given by its label', () => {
    const text = 'NPC: | strref tlk:hello\nNPC: B | Script old\n'
    expect(update(text, 'NPC: | strref 5 | do a\nNPC: B', { resolve: () => 5 })).toMatch(
      /^NPC: \| strref tlk:hello \| do a\nNPC: B\n$/,
    )
  })

  test('turns any conversation into any other, and loses no comment', () => {
    const keeps = (old, wanted) => {
      let count = 0
      const text = printTalk(old).replace(/^(?=.)/gm, () => `# ${count++}\n`)
      const updated = updateTalk(Buffer.from(text), wanted, { options: textOptions() }).toString()
      expect(diffGff(readTalk(updated), wanted)).toEqual([])
      expect(updated.match(/^ *# \d+$/gm)).toHaveLength(count)
    }
    fc.assert(fc.property(dialogs, dialogs, keeps), { seed: 21, numRuns: 40 })
  })
})

test('a picture has a box for each line and an arrow for each link, and speech stays text', () => {
  const text = `${FERRY}NPC: </text><script>&\\x01`
  const svg = drawConversation(Buffer.from(text), 'talk', { warn() {} }).toString()
  expect(parseXml(new SourceText(svg)).name).toBe('svg')
  expect(svg).toContain('>&lt;/text&gt;&lt;script&gt;&amp;\ufffd<')
  expect(svg).toContain('>[ask] NPC<')
  expect([svg.match(/<g>/g).length, svg.match(/marker-end/g).length, svg.match(/dasharray/g).length]).toEqual([8, 9, 2])
})

test('an arrow that leads back stays inside the picture', () => {
  const text = '[top] NPC: A\n  PC: B\n  PC: C\n    NPC: D\n      PC: E\n        -> top\n  PC: F\n'
  const svg = drawConversation(Buffer.from(text), 'talk', { warn() {} }).toString()
  const [, top, , height] = /viewBox="(.*?)"/.exec(svg)[1].split(' ').map(Number)
  const ys = [...svg.slice(svg.indexOf('</marker>')).matchAll(/\d,(-?\d+)/g)].map(([, y]) => Number(y))
  expect([Math.min(...ys) > top, Math.max(...ys) < top + height]).toEqual([true, true])
})
