import { spawnSync } from 'node:child_process'
import { pathToFileURL } from 'node:url'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { gff, MAIN, module, table, text } from '../../nwn-checks/test/rig.ts'

const ODD = '</script><img src=x>'
const files = {
  'modbuild.yaml': 'gameData: game\ntargets:\n  main: { out: a.mod, sources: src }\n',
  'game/nwscript.nss': 'int TRUE = 1;\n',
  'game/stock.nss': MAIN,
  ...module({ Mod_OnModLoad: 'on_load' }),
  'src/glade.git.json': gff({ 'Placeable List': [{ TemplateResRef: 'lamp', OnUsed: 'on_load', OnOpen: ODD }] }),
  'src/on_load.nss': '#include "inc_a"\nvoid main() { string s = "rat"; s = "loot_" + s; } // "orphan"\n',
  'src/inc_a.nss': '',
  'src/lamp.utp.json': gff({ VarTable: [{ Value: text('by_variable') }] }),
  'src/rat.utc.json': gff({}),
  'src/loot_1.uti.json': gff({ Tag: text('by_tag') }),
  'src/spare.uti.json': gff({ TemplateResRef: 'spare' }),
  'src/itempalcus.itp.json': gff({ MAIN: [{ RESREF: 'spare' }] }),
  'src/spells.2da': table('Label ImpactScript', 'A by_table'),
  ...Object.fromEntries(
    ['orphan', 'stock', 'by_variable', 'by_tag', 'by_table'].map((name) => [`src/${name}.nss`, MAIN]),
  ),
}

test('--unused lists only what nothing names in any way', () => {
  const rig = project(files)
  const unused = [
    { name: 'orphan.nss', file: 'src/orphan.nss' },
    { name: 'spare.uti', file: 'src/spare.uti.json' },
  ]
  expect(rig.json('graph', '--unused')).toMatchObject({ status: 0, unused })
  expect(rig.json('graph', '--unused').unused).toEqual(unused)
})

test('refs lists uses in GFF files and tables, with their lines', () => {
  const rig = project(files)
  expect(rig.json('refs', 'on_load').uses).toMatchObject([
    { file: 'src/glade.git.json', line: 14 },
    { file: 'src/module.ifo.json', line: 9 },
  ])
  expect(rig.json('refs', 'BY_TABLE.nss').uses).toMatchObject([{ file: 'src/spells.2da', line: 4, column: 5 }])
})

test('--html does not write over a source', () => {
  expect(project(files).json('graph', '--html', 'src/orphan.nss').status).toBe(2)
})

const browser = ['chromium', 'chromium-browser', 'google-chrome'].find((name) => !spawnSync(name, ['--version']).error)

/** Runs in a page that frames ours, and uses it as a person would. */
async function drive() {
  const frame = document.querySelector('iframe')
  const page = frame.contentDocument
  const texts = (selector) => [...page.querySelectorAll(selector)].map((element) => element.textContent)
  const follow = (list, name) =>
    new Promise((resolve) => {
      frame.contentWindow.addEventListener('hashchange', resolve, { once: true })
      ;[...page.querySelectorAll(`${list} a`)].find((link) => link.textContent === name).click()
    })
  const seen = { types: texts('table a') }
  page.querySelector('#unused').click()
  seen.unused = texts('#results a').sort()
  page.querySelector('#unused').click()
  page.querySelector('#search').value = 'ON_L'
  page.querySelector('#search').dispatchEvent(new Event('input'))
  seen.found = texts('#results a')
  await follow('#results', 'on_load.nss')
  Object.assign(seen, { usedBy: texts('#usedBy a'), mayUse: texts('#mayUse a') })
  await follow('#usedBy', 'glade.git')
  Object.assign(seen, { title: texts('h2'), uses: texts('#uses a'), images: page.images.length })
  document.body.textContent = `seen:${encodeURIComponent(JSON.stringify(seen))}`
}

test('the page can be searched and walked in a browser', ({ skip }) => {
  if (!browser) skip('Chromium is not installed')
  const driver = `<body onload="drive()"><script>${drive}</script><iframe src="out/graph.html"></iframe>`
  const rig = project({ ...files, 'driver.html': driver })
  expect(rig.run('graph', '--html', 'out/graph.html').status).toBe(0)
  const flags = [
    ...['--headless', '--no-sandbox', '--disable-gpu', '--allow-file-access-from-files', '--virtual-time-budget=5000'],
    ...[
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND',
      `--user-data-dir=${rig.path('profile')}`,
    ],
  ]
  const url = pathToFileURL(rig.path('driver.html')).href
  const { stdout } = spawnSync(browser, [...flags, '--dump-dom', url], {
    encoding: 'utf8',
    env: rig.env,
    timeout: 50_000,
  })
  expect(JSON.parse(decodeURIComponent(/<body[^>]*>seen:([^<\s]*)/.exec(stdout)[1]))).toEqual({
    types: expect.arrayContaining(['nss', 'git', '2da']),
    unused: ['orphan.nss', 'spare.uti'],
    found: ['on_load.nss'],
    usedBy: ['glade.git', 'module.ifo'],
    mayUse: ['loot_1.uti', 'rat.utc'],
    title: ['glade.git'],
    uses: [`${ODD}.ncs`, 'lamp.utp', 'on_load.nss'],
    images: 0,
  })
})
