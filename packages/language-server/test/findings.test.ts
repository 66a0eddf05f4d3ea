import { existsSync } from 'node:fs'
import { encodingOf, reportedFindings, shownFindings, Typist } from '@modbuild/tools/language/typist'
import { project } from '@modbuild/tools/rig'
import { WatchProcess } from '@modbuild/tools/watch-process'
import { expect, onTestFinished, test, vi } from 'vitest'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { editor } from './editor.ts'

const SCRIPT = 'src/scripts/draft.nss'
const COLOURED = 'src/scripts/coloured.nss'
const coloured = (name) =>
  `// Café\r\nvoid main()\r\n{\r\n  SpeakString("<cÿ€\xa0>é</c>"); ExecuteScript("${name}"); int nLeft;\r\n}\r\n`

const { mod, client, ask, spell, hover } = editor(
  {
    'modbuild.yaml': 'game: nwn-ee\ntargets:\n  module: { out: a.mod, sources: src }',
    [SCRIPT]: 'void main() {}',
    [COLOURED]: encodingOf(COLOURED).encode(coloured('on_talk')),
    'loose/lone.nss': '#include "beside"\nvoid main() { Beside(); }',
    'loose/beside.nss': '// It helps.\nvoid Beside() {}',
  },
  { src: 'fixtures/lantern' },
)

const shownIn = (file) =>
  (client.diagnostics.get(client.uri(file)) ?? []).map(
    ({ code = 'faded', range }) => `${code} ${spell({ uri: client.uri(file), range })}`,
  )

async function fixed(text, title) {
  client.set(SCRIPT, text)
  await client.checked()
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } }
  const actions = await client.ask('codeAction', SCRIPT, { range, context: { diagnostics: [] } })
  const { edit } = actions.find((action) => action.title.includes(title))
  const mended = TextDocument.applyEdits(client.document(SCRIPT), edit.changes[client.uri(SCRIPT)])
  client.set(SCRIPT, mended)
  await client.checked()
  expect(shownIn(SCRIPT)).toEqual([])
  return mended
}

test('has the right positions after accents, colour codes and CRLF', async () => {
  await client.ready
  client.set(COLOURED, coloured('inc_quest'))
  await client.checked()
  expect(shownIn(COLOURED)).toEqual([`link/not-compiled ${COLOURED}:4 "inc_quest"`, `faded ${COLOURED}:4 nLeft`])
  const { range } = await ask('hover', COLOURED, coloured('on_‸talk'))
  expect(spell({ uri: client.uri(COLOURED), range })).toBe(`${COLOURED}:4 on_talk`)
  client.set(SCRIPT, 'void main() { /* 😀é */ Missing(); }')
  await client.published(SCRIPT)
  expect(shownIn(SCRIPT)).toEqual([expect.stringMatching(/:1 Missing$/)])
})

test('offers the nearest name, a missing include, and silence', async () => {
  expect(await fixed('void main() { SpeakStrin("a"); }', 'SpeakString')).toBe('void main() { SpeakString("a"); }')
  expect(await fixed('void main() { GetStage(OBJECT_SELF); }', '#include')).toMatch(/^#include "inc_quest"\n\nvoid/)
  expect(await fixed('void main()\n{\n  ExecuteScript("inc_quest");\n}', 'Silence')).toContain(
    '  // modbuild-ignore link/not-compiled\n  Execute',
  )
})

test('serves a script that belongs to no target', async () => {
  expect(await hover('loose/lone.nss', '…Bes‸ide()')).toContain('It helps.')
  client.set('loose/lone.nss', 'void main() { Beside(); }')
  await client.published('loose/lone.nss')
  expect(shownIn('loose/lone.nss')).toEqual([expect.stringMatching(/:1 Beside$/)])
  client.close('loose/lone.nss')
})

test('follows files that change outside the editor, unasked', async () => {
  client.set(SCRIPT, '#include "inc_new"\nvoid main() { New(); }')
  await client.checked()
  expect(shownIn(SCRIPT)).not.toEqual([])
  mod.write({ 'src/inc_new.nss': 'void New() {}', 'src/bad.nss': 'void main() { int n = "a"; }' })
  await vi.waitFor(() => expect([shownIn(SCRIPT), shownIn('src/bad.nss').length]).toEqual([[], 1]), 20_000)
  expect(await hover(SCRIPT, '#include "inc_new"\nvoid main() { Ne‸w(); }')).toContain('void New()')
  mod.write({ 'src/inc_new.nss': null, 'src/bad.nss': null })
  await vi.waitFor(() => expect([shownIn(SCRIPT).length > 0, shownIn('src/bad.nss')]).toEqual([true, []]), 20_000)
})

test('after random keys and requests, has the findings of check, and has stored nothing', async () => {
  client.close(SCRIPT)
  const files = [
    ...[COLOURED, 'src/scripts/inc_quest.nss', 'src/scripts/on_lamp_used.nss'],
    ...['src/dialogs/lamplighter.dlg.talk', 'src/blueprints/lamplighter.utc.yaml', 'src/module.jrl.json'],
  ]
  const typist = new Typist(client, new Map(files.map((file) => [file, encodingOf(file).decode(mod.read(file))])), 7)
  const saved = project({ 'modbuild.yaml': mod.read('modbuild.yaml') })
  for (const [name, text] of Object.entries(mod.tree('src')))
    saved.write({ [`src/${name}`]: Buffer.from(text, 'latin1') })
  for (let round = 0; round < 3; round++) {
    for (let key = 0; key < 40; key++) await typist.step()
    await client.checked()
    saved.write(Object.fromEntries(typist.saved()))
    const reported = reportedFindings(saved.json('check').diagnostics, typist.saved())
    expect(reported).not.toEqual([])
    expect(shownFindings(client)).toEqual(reported)
  }
  expect([client.errors, existsSync(mod.path('.modbuild'))]).toEqual([[], false])
})

test('runs beside watch, which never sees a buffer', async () => {
  client.set(SCRIPT, 'void main() { SpeakString("UNSAVED"); }')
  const watch = new WatchProcess(mod.root, [], mod.env)
  onTestFinished(() => watch.stop())
  await Promise.all([client.checked(), watch.until(() => watch.rounds.length > 0)])
  client.set(SCRIPT, 'void main() { SpeakString("UNSAVED"); Missing(); }')
  const round = await watch.after(() => mod.write({ 'src/scripts/on_talk.nss': 'void main() {}' }))
  await client.checked()
  expect([round.ok, shownIn(SCRIPT)]).toEqual([true, [expect.stringMatching(/Missing$/)]])
  await watch.stop()
  expect(Object.values(mod.tree()).filter((content) => content.includes('UNSAVED'))).toEqual([])
})
