import { describe, expect, test } from 'vitest'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { editor } from './editor.ts'

const [SCRIPT, TOOLS, QUEST] = ['draft', 'inc_tools', 'inc_quest'].map((name) => `src/scripts/${name}.nss`)
const USER = 'src/scripts/user.nss'

const { mod, client, ask, spell, hover, items, labels, definitions, references } = editor(
  {
    'modbuild.yaml': 'game: nwn-ee\ngameData: game\ntargets:\n  module: { out: a.mod, sources: src }',
    'game/nw_i0_old.nss': 'void Old() {}',
    [TOOLS]: `struct Pair { int left; int right; };
struct Other { int left; };
const int TWICE = 2 * 21;
int gCount;

// Adds one.
int Next(int nFrom, int nStep = 1);
int Next(int nFrom, int nStep = 1)
{
    gCount++;
    return nFrom + nStep;
}`,
    'src/scripts/inc_late.nss': 'int Late() { return Next(1); }',
    'src/scripts/late.nss': '#include "inc_tools"\n#include "inc_late"\nvoid main() { Late(); }',
    'src/scripts/namesake.nss': 'int Next() { return 0; }\nvoid main() { Next(); }',
    [USER]: `#include "inc_tools"
#include "nw_i0_old"
void main()
{
    struct Pair p; struct Other o;
    int nSum = Next(TWICE, 2); // é
    p.left = o.left + nSum + gCount;
    Old();
}`,
    [SCRIPT]: 'void main() {}',
  },
  { src: 'fixtures/lantern' },
)

const halfTyped = (code) => `#include "inc_tools"\nvoid main()\n{\n    struct Pair pBoth;\n    if (${code}\n`

describe('a half-typed script', () => {
  test.each(['', 'pBoth.', 'Next(1, ', 'GetAbilityScore(OBJECT_SELF, ', '// '])(
    'offers the same names after %j, letter by letter, as it does for a script that it reads anew',
    async (before) => {
      const words = ['L', 'La', 'Lat', 'le', 'AB', 'gC']
      await client.checked()
      await items(SCRIPT, halfTyped(`${before}‸`))
      const [typed, anew] = [[], []]
      for (const word of words) typed.push(await items(SCRIPT, halfTyped(`${before}${word}‸`)))
      for (const word of words) anew.push(await items(SCRIPT, `${halfTyped(`${before}${word}‸`)}// ${word}`))
      expect(typed).toEqual(anew)
      expect(typed.flat().length > 0).toBe(before !== '// ')
    },
  )

  test('completes from an include that was edited between two letters', async () => {
    await items(SCRIPT, halfTyped('Fr‸'))
    client.set(TOOLS, `${mod.read(TOOLS)}\nint Fresh() { return 1; }`)
    expect(await labels(SCRIPT, halfTyped('Fre‸'))).toContain('Fresh')
    client.close(TOOLS)
  })

  test('completes locals, fields, the constants of a parameter, and names that need an include', async () => {
    expect((await labels(SCRIPT, halfTyped('pB‸')))[0]).toBe('pBoth')
    expect(await labels(SCRIPT, halfTyped('mai‸'))).not.toContain('main')
    expect(await labels(SCRIPT, halfTyped('pBoth.‸'))).toEqual(['left', 'right'])
    expect((await labels(SCRIPT, halfTyped('ApplyEffectToObject(‸')))[0]).toMatch(/^DURATION_TYPE_/)
    await client.checked()
    const [item] = await items(SCRIPT, halfTyped('HasLan‸'))
    expect([item.label, item.additionalTextEdits[0].newText]).toEqual(['HasLantern', '\n#include "inc_quest"'])
  })

  test('has hover, signature help and definitions', async () => {
    expect(await hover(SCRIPT, halfTyped('Ne‸xt(1,'))).toMatch(/int Next\(int nFrom, int nStep = 1\).*Adds one/s)
    expect(await hover(SCRIPT, halfTyped('TWI‸CE'))).toContain('2 * 21 // 42')
    expect((await ask('signatureHelp', SCRIPT, halfTyped('Next(1, ‸'))).activeParameter).toBe(1)
    expect(await definitions(SCRIPT, halfTyped('Ne‸xt('))).toEqual([`${TOOLS}:8 Next`])
    expect(await definitions(USER, '…O‸ld();')).toEqual(['game/nw_i0_old.nss:1 Old'])
    client.close(SCRIPT)
  })
})

test('shows how a script is built up', async () => {
  const names = (symbols) => symbols.map(({ name }) => name)
  expect(names(await ask('documentSymbol', TOOLS, '…‸'))).toEqual(['Pair', 'Other', 'TWICE', 'gCount', 'Next'])
  expect(await ask('foldingRange', TOOLS, '…‸')).toEqual([{ startLine: 7, endLine: 10 }])
  expect((await ask('semanticTokens/full', TOOLS, '…‸')).data.slice(0, 5)).toEqual([0, 7, 4, 4, 1])
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } }
  expect((await ask('inlayHint', USER, '…‸', { range })).map(({ label }) => label)).toEqual(['nFrom:', 'nStep:'])
  expect(names(await client.connection.sendRequest('workspace/symbol', { query: 'haslant' }))).toEqual(['HasLantern'])
})

test('finds references by symbol, and by what a name stands for', async () => {
  expect(await references(USER, '…Ne‸xt')).toEqual(['src/scripts/inc_late.nss:1 Next', `${USER}:6 Next`])
  expect(await references(USER, '…p.le‸ft', true)).toEqual([`${TOOLS}:1 left`, `${USER}:7 left`])
  expect(await references(USER, '…+ nS‸um', true)).toEqual([`${USER}:6 nSum`, `${USER}:7 nSum`])
  expect(await references('src/scripts/give_lantern.nss', '…ma‸in')).toEqual([
    'src/dialogs/lamplighter.dlg.talk:4 give_lantern',
  ])
  expect(await references(QUEST, '…"lan‸tern"')).toContain(`${QUEST}:23 LANTERN`)
})

test('follows calls both ways, up to the files that name a script', async () => {
  const calls = (way, item) => client.connection.sendRequest(`callHierarchy/${way}Calls`, { item })
  const [item] = await ask('prepareCallHierarchy', QUEST, '…HasLan‸tern')
  expect((await calls('outgoing', item)).map(({ to }) => to.name)).toEqual(['GetIsObjectValid', 'GetItemPossessedBy'])
  const [{ from, fromRanges }] = await calls('incoming', item)
  expect([from.name, spell({ ...from, range: fromRanges[0] })]).toEqual([
    'StartingConditional',
    'src/scripts/has_lantern.nss:5 HasLantern',
  ])
  expect((await calls('incoming', from)).map((call) => call.from.name)).toEqual(['lamplighter.dlg.talk'])
})

describe('rename', () => {
  const fileOf = (uri) => uri.slice(client.uri('src').length - 3)
  /** Lists each move, and each changed line as it would be. */
  const told = ({ documentChanges }) =>
    documentChanges
      .flatMap(({ textDocument, edits, oldUri, newUri }) => {
        if (!edits) return `${fileOf(oldUri)} → ${fileOf(newUri)}`
        const file = fileOf(textDocument.uri)
        const document = client.document(file) ?? TextDocument.create('', '', 0, mod.read(file).toString())
        const lines = TextDocument.applyEdits(document, edits).split('\n')
        return [...new Set(edits.map(({ range }) => lines[range.start.line].trim()))]
      })
      .sort()
  const renamed = async (file, snippet, newName) => told(await ask('rename', file, snippet, { newName }))
  const moved = (old, now) =>
    client.connection.sendRequest('workspace/willRenameFiles', {
      files: [{ oldUri: client.uri(old), newUri: client.uri(now) }],
    })

  test('changes a symbol in unsaved text too, and leaves its namesakes', async () => {
    client.set(SCRIPT, '#include "inc_tools"\r\nvoid main() { /* é€ */ Next(2); }')
    expect(await renamed(USER, '…Ne‸xt', 'After')).toEqual([
      'int After(int nFrom, int nStep = 1)',
      'int After(int nFrom, int nStep = 1);',
      'int Late() { return After(1); }',
      'int nSum = After(TWICE, 2); // é',
      'void main() { /* é€ */ After(2); }',
    ])
    expect(await renamed(USER, '…p.le‸ft', 'first')).toEqual([
      'p.first = o.left + nSum + gCount;',
      'struct Pair { int first; int right; };',
    ])
    expect(await renamed(USER, '…gCo‸unt', 'gAll')).toHaveLength(3)
    expect(await renamed(USER, '…+ nS‸um', 'nAll')).toHaveLength(2)
  })

  test.each([
    ['…+ nS‸um', 'gCount', 'already uses'],
    ['…+ nS‸um', 'int', 'already has this name'],
    ['…p.le‸ft', 'right', 'already has a field'],
    ['…gCo‸unt', 'TWICE', 'already has a constant'],
    ['…Ne‸xt', 'Late', 'also has this function'],
    ['…O‸ld();', 'New', 'Nothing here can be renamed'],
    ['…ma‸in', 'start', 'Nothing here can be renamed'],
  ])('refuses to turn %s into %s', async (snippet, newName, cause) => {
    await expect(ask('rename', USER, snippet, { newName })).rejects.toThrow(cause)
  })

  test('changes a script from where a conversation names it', async () => {
    const at = ['src/dialogs/lamplighter.dlg.talk', '…do give_‸lantern']
    expect((await ask('prepareRename', ...at)).placeholder).toBe('give_lantern')
    expect(await renamed(...at, 'hand_over')).toEqual([
      'PC: Give me your lantern. | do hand_over',
      'src/scripts/give_lantern.nss → src/scripts/hand_over.nss',
    ])
    expect(await moved('src/scripts/give_lantern.nss', 'src/scripts/hand_over.nss')).toBeNull()
  })

  test('follows a file that the editor renames', async () => {
    expect(told(await moved('src/scripts/inc_late.nss', 'src/scripts/inc_last.nss'))).toEqual(['#include "inc_last"'])
    expect(told(await moved('src/areas/glade.are.json', 'src/areas/wood.are.json'))).toEqual(
      expect.arrayContaining(['src/areas/glade.git.json → src/areas/wood.git.json', expect.stringContaining('"wood"')]),
    )
    expect(await moved('src/scripts/late.nss', 'src/late.nss')).toBeNull()
    expect(client.errors).toEqual([])
  })
})
