import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { checkScreen } from '../src/check.ts'
import { readScreen } from '../src/reader.ts'

const RUN = 'UIObject_Misc_ExecuteServerScript'

function findings(line, fileName = 'a.xml') {
  const screen = readScreen(Buffer.from(`<UIScene name=LIST/>\n${line}`))
  return checkScreen(screen, fileName).map(({ severity, code, column }) => [`${severity} ${code.slice(4)}`, column])
}

// «fault¦twin» gives two screens. The finding is at ^.
test.each([
  ['error unquoted-space', `<UIButton OnLeftClick=^«¦'»${RUN}("gui_a","Hello my World")«¦'»/>`],
  ['error repeated-attribute', '<UIPane x=1 ^«X¦y»=2/>'],
  ['error repeated-attribute', '<UIPane OnAdd0=F() ^OnAdd«0¦1»=G()/>'],
  ['error unterminated', '<UIPane name=^"a«¦"»/>'],
  ['error unterminated', '<^UIPane x=1 «¦/>» <UIText/>'],
  ['error unterminated', '^<!-- a «->¦-->»'],
  ['error long-script-name', `<UIPane OnAdd=${RUN}(^gui_${'a'.repeat(28)}«a¦»)/>`],
  ['warning stray-word', '<UIPane OnAdd="F(«"^a"¦\'a\'»)"/>'],
  ['warning unbalanced', '<^UIPane«¦/»>'],
  ['warning unbalanced', '<UIPane«/¦»></^UIPane>'],
  ['warning unbalanced', '<UIPane><^UIText«¦/»></UIPane>'],
  ['warning event-order', '<UIPane ^OnAdd«1¦0»=F() OnAdd«0¦1»=G()/>'],
  ['warning event-order', '<UIPane OnAdd=F() OnAdd0=F() OnRemove0=F() ^OnAdd«2¦1»=G()/>'],
  ['warning event-order', '<UIPane OnAdd0=F() ^OnAdd«¦1»=G()/>'],
  ['warning open-callback', '<UIPane OnAdd=^F("a"«¦)» />'],
  ['warning script-prefix', `<UIPane OnAdd="${RUN}('^«ga¦GUI»_a')"/>`],
  ['warning script-prefix', '<UIPane OnAdd=UIObject_Input_ActionTargetScript("a,b",1,2,3,TRUE,^«a¦local:1»)/>'],
  ['warning unknown-object', '<UIPane OnAdd=UIButton_Input_ShowObject("^«LOST¦list»")/>'],
  ['warning unknown-object', '<UIPane OnAdd=F(1,^listboxtext:«LOST¦LIST».TEXT)/>'],
  ['warning unknown-object', '<UISubNode node=^«LOST¦LIST»/>'],
  ['info incomplete', '<^UIText OnUpdate=F() «¦update=true»/>'],
  ['info incomplete', '<^UIButton buttontype=radio «¦groupid=1»/>'],
  ['info incomplete', '<^UICollapsable><UIButton «¦header=TRUE»/></UICollapsable>'],
])('%s: %s', (finding, pair) => {
  const [fault, twin] = ['$1', '$2'].map((side) => pair.replace(/«(.*?)¦(.*?)»/g, side))
  expect(findings(fault.replace('^', ''))).toEqual([[finding, fault.indexOf('^') + 1]])
  expect(findings(twin.replace('^', ''))).toEqual([])
})

test('a file name may be too long with its extension', () => {
  expect(findings('', `${'a'.repeat(29)}.xml`)).toEqual([['warning long-file-name', undefined]])
  expect(findings('', `${'a'.repeat(28)}.xml`)).toEqual([])
})

const config = (game) => `game: ${game}\ntargets:\n  main: { out: main.hak, sources: [src/*] }\n`

test('a build holds a screen against its scripts, textures and styles', () => {
  const calls = ['"gui_buy","a,b",local:1', 'gui_buy', 'gui_buy,a,many', 'gui_buy,a,1,2', 'gui_sell', 'gui_close']
  const rig = project({
    'modbuild.yaml': config('nwn2'),
    'game/nwscript.nss': 'void Unused();',
    'game/stock.dds': '',
    'game/other.tga': '',
    'game/gui_stock.ncs': '',
    'src/gui_buy.nss': 'void main(string item, int count = 1) {}',
    'src/gui_close.nss': 'void main() {}',
    'src/stylesheet.xml': '<UIButton name=STYLE_BIG/>',
    'src/notes.xml': '<notes a=1 a=2>',
    'src/Shop.XML': [
      ...calls.map((call) => `<UIButton OnLeftClick=${RUN}(${call})/>`),
      '<UIButton style=style_big fill=Stock.tga/><UIText style=bold/>',
      '<UIButton style=STYLE_BUG/>',
      '<UIIcon img=gone.tga/>',
    ].join('\n'),
  })
  const lines = () => {
    const { status, diagnostics } = rig.json('--game-data', 'game')
    expect(status).toBe(0)
    return diagnostics
      .filter(({ file }) => file)
      .map(({ line, code }) => `${line} ${code.replace(/^(?!gui).*/, 'link')}`)
  }
  const rest = ['5 link', '8 gui/unknown-style', '9 link']
  expect(lines()).toEqual([...[2, 3, 4].map((line) => `${line} gui/script-arguments`), ...rest])
  expect(rig.archive('dist/main.hak').get('shop.xml')).toEqual(rig.read('src/Shop.XML'))
  expect(rig.json('inspect', 'src/Shop.XML').scripts).toEqual(['gui_buy', 'gui_close', 'gui_sell'])

  rig.write({ 'src/gui_buy.nss': 'void main(string a = "", string b = "", string c = "") {}' })
  expect(lines()).toEqual(rest)
})

test('a screen that cannot load fails the build', () => {
  const rig = project({ 'modbuild.yaml': config('nwn2'), 'src/a.xml': '<UIScene x=1 x=2/>' })
  expect(rig.json()).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'gui/repeated-attribute', line: 1, column: 14 }],
  })
})

const check = (text) => checkScreen(readScreen(Buffer.from(text)), 'a.xml')

test('a misspelt name gets a suggestion, and a repeated attribute the place of the first', () => {
  expect(check('<UIScene name=list\n x=1\r x=2/><UISubNode node=LOST/>')).toMatchObject([
    { code: 'gui/repeated-attribute', line: 3, related: [{ line: 2, column: 2 }] },
    { code: 'gui/unknown-object', hint: 'Did you mean "list"?', suggestion: ['LOST', 'list'] },
  ])
})

test('a huge broken screen gives 25 findings of each code, and none that only follows from another', () => {
  const lines = Array.from({ length: 5000 }, (_, i) => `<UISubNode name=n${i} node=m${i} OnAdd=F(a b)/>`)
  expect(check(lines.join('\n')).map(({ code }) => code)).toEqual([
    ...Array(25).fill('gui/unquoted-space'),
    ...Array(25).fill('gui/unknown-object'),
  ])
})
