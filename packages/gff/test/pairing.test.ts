import { pairItems } from '@modbuild/changes'
import { expect, test } from 'vitest'
import { gffTree } from '../src/changes/tree.ts'
import { dialogGraph } from '../src/dialog/graph.ts'
import { pairNodes } from '../src/dialog/pair-nodes.ts'
import { textOptions } from '../src/options.ts'
import { dialog, jump, line } from './dialog-support.ts'
import { field, gff, struct } from './support.ts'

const treeOf = (file) => gffTree(file, { text: textOptions() })
const trail = (node) => (node.owner ? `${trail(node.owner.from)}/${node.text}` : '')
const BASE = [
  line('Hello.', line('Inn?', line('North.', line('Bye.'))), line('', line('Well?', jump('Inn?'))), line('Bye.')),
]

test.each([
  ['only the numbers change', BASE, []],
  [
    'a line is rewritten',
    [line('Good day.', ...BASE[0].under.with(2, line('Farewell.')))],
    expect.arrayContaining(['/Hello. > /Good day.', '/Hello./Bye. > /Good day./Farewell.']),
  ],
  [
    'lines come in between',
    [line('Hello.', ...BASE[0].under.with(1, line('', line('Hm.', BASE[0].under[1]))))],
    ['new > /Hello./', 'new > /Hello.//Hm.', '/Hello./ > /Hello.//Hm./', '/Hello.//Well? > /Hello.//Hm.//Well?'],
  ],
  [
    'a common line is deleted here and added there',
    [line('Hello.', BASE[0].under[0], line('', line('Well?', jump('Inn?'), line('Bye.'))))],
    ['new > /Hello.//Well?/Bye.'],
  ],
])('the lines of a dialog are paired when %s', (_, outline, expected) => {
  const edited = dialogGraph(treeOf(dialog(outline, (lines) => lines.toReversed())))
  const origins = pairNodes(dialogGraph(treeOf(dialog(BASE))), edited)
  const pairs = edited.nodes.map((node) => [origins.has(node) ? trail(origins.get(node)) : 'new', trail(node)])
  expect(pairs.filter(([from, to]) => from !== to).map((pair) => pair.join(' > '))).toEqual(expected)
})

function placed(objects) {
  const item = ([tag, x]) =>
    struct(
      9,
      field('Tag', 'cexostring', tag),
      field('TemplateResRef', 'resref', 'tree'),
      field('X', 'float', x),
      field('Y', 'float', 1),
    )
  return treeOf(gff(field('Placeable List', 'list', objects.map(item)))).fields.get('Placeable List').items
}

test.each([
  ['a 10, a 20, a 30', 'a 30.5, a 10.5, a 20.5', [2, 0, 1]],
  ['a 10, b 20, a 30', 'a 28, b 20, a 12', [0, 1, 2]],
  ['a 10, b 20, c 30', 'c 5, a 50, b 20', [2, 0, 1]],
  ['a 10, b 20, c 30', 'b 20, c 30, d 40', [1, 2, undefined]],
  ['a 10, b 20, c 30', 'd 15, b 20, c 30', [0, 1, 2]],
])('the objects %s are found again in %s', (base, edited, origins) => {
  const parse = (text) => placed(text.split(', ').map((each) => [each[0], Number(each.slice(2))]))
  expect(pairItems(parse(base), parse(edited)).origins).toEqual(origins)
})
