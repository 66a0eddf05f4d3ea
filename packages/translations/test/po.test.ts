import { gameProfile, originalOf } from '@modbuild/games'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readPo, updateEntries, writePo } from '../src/index.ts'

const read = (text, name = 'de.po') => readPo(Buffer.from(text), name, gameProfile('nwn-ee'))
const brief = (entries) =>
  entries.map(({ context, original, translation, comments, isObsolete }) =>
    [isObsolete && '~', context, original, translation, comments.flag, comments.previous].filter(Boolean).join('|'),
  )
function failure(text, name) {
  try {
    read(text, name)
  } catch ({ line, code }) {
    return `${line} ${code}`
  }
}

test('random entries are written and read back, in their order', () => {
  const odd = fc.constantFrom(...'"\\\n\t#: é„“語1', '__proto__', 'msgid "', '#~ ')
  const text = fc.string({ unit: fc.oneof(odd, fc.string({ maxLength: 9 })), maxLength: 30 }).map(originalOf)
  const entry = fc.record({ context: text, original: text.filter(Boolean), translation: text })
  const lists = fc.uniqueArray(entry, { selector: ({ context, original }) => `${context}\0${original}` })
  const property = fc.property(lists, fc.nat(12), (list, live) => {
    const entries = list.map((each, at) => ({ ...each, comments: { flag: 'fuzzy' }, isObsolete: at >= live }))
    expect(read(writePo({ entries })).entries).toMatchObject(entries)
  })
  fc.assert(property, { seed: 1, numRuns: 100 })
})

const PO =
  'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n# Note\nmsgid "Door"\nmsgstr ""\n"T"\n"ür"\n'

test.each([
  Buffer.from(`\ufeff${PO.replaceAll('\n', '\r\n')}`),
  Buffer.from(`\ufeff${PO}`, 'utf16le'),
  Buffer.from(PO.replace('UTF-8', 'ISO-8859-1'), 'latin1'),
  PO.replaceAll('\n', '  \n\t').trimEnd(),
])('a file as editors save it gives the same entry: %#', (bytes) => {
  expect(read(bytes).entries).toMatchObject([{ original: 'Door', translation: 'Tür', line: 6 }])
})

test.each([
  ['msgid "a"\nmsgstr "say "hi""', '2 po/syntax'],
  ['msgid "a"\nmsgstr „b“', '2 po/syntax'],
  ['msgid "a"\nmsgstr "b\nc"', '2 po/syntax'],
  ['msgid "a"\nmsgstr "\\x41"', '2 po/syntax'],
  ['msgid "a"\nmsgid "b"\nmsgstr ""', '2 po/syntax'],
  ['msgid "a"\nmsgstr "b"\nmsgstr "c"', '3 po/syntax'],
  ['msgid "a"\nmsgid_plural "b"', '2 po/syntax'],
  ['\nmsgid "a"', '2 po/syntax'],
  ['msgid "a"\nmsgstr "b"\nmsgid "a"\nmsgstr "c"', '4 po/duplicate'],
  ['msgid ""\nmsgstr "Language: fr\\n"', '2 po/language'],
  ['msgid "a"\n<<<<<<< HEAD\nmsgstr "b"', '2 text/merge-conflict'],
  [Buffer.from(PO, 'latin1'), '8 text/not-utf8'],
])('a fault has its line: %j', (text, expected) => {
  expect(failure(text)).toBe(expected)
})

test('the name or the header gives the language', () => {
  const names = ['German.PO', 'mod.de_AT.po', 'de@feminine.po', 'zh-TW.po']
  expect(names.map((name) => read('', name).language.code)).toEqual(['de', 'de', 'de@feminine', 'zh_TW'])
  expect(read('msgid ""\nmsgstr "Language: pl_PL\\n"', 'texts.po').language.name).toBe('polish')
  expect(['texts.po', 'ru.po'].map((name) => failure('', name))).toEqual(['1 po/language', '1 po/language'])
})

test('an update marks a changed original, follows a renamed file, and loses no translation', () => {
  const entry = (context, original, translation) => ({ context, original, translation, comments: {} })
  const texts = (...list) => list.map(([context, original]) => ({ context, original, file: 'a' }))
  const old = [
    entry('a.uti Name', 'Sword', 'Schwert'),
    entry('old.uti Name', 'Axe', 'Axt'),
    entry('a.dlg NPC', 'Where do you go?', 'Wohin?'),
    entry('a.dlg NPC', 'Farewell.', 'Leb wohl.'),
    entry('a.dlg NPC', 'Unloved.', ''),
  ]
  const now = texts(
    ['a.uti Name', 'Sabre'],
    ['new.uti Name', 'Axe'],
    ['a.dlg NPC', 'Hi.'],
    ['a.dlg NPC', 'Where do we go?'],
  )
  const updated = updateEntries(old, now)
  expect(brief(updated)).toEqual([
    'a.uti Name|Sabre|Schwert|fuzzy|msgid "Sword"',
    'new.uti Name|Axe|Axt',
    'a.dlg NPC|Hi.',
    'a.dlg NPC|Where do we go?|Wohin?|fuzzy|msgid "Where do you go?"',
    '~|a.dlg NPC|Farewell.|Leb wohl.',
  ])
  expect(updateEntries(updated, now)).toEqual(updated)
  expect(brief(updateEntries(updated, texts(['a.dlg NPC', 'Farewell.'])))[0]).toBe('a.dlg NPC|Farewell.|Leb wohl.')
})
