import fc from 'fast-check'
import { readGff, writeGff } from '../src/convert.ts'
import { NONE } from '../src/model.ts'
import { textOptions } from '../src/options.ts'
import { usualOf } from '../src/talk/header.ts'
import { TOOLSET_NAMES } from '../src/talk/toolsets.ts'
import { field, struct, trees } from './support.ts'

export const readTalk = (text, listener) => readGff(Buffer.from(text), 'talk', textOptions(), listener)
export const printTalk = (gff) => writeGff(gff, 'talk').toString()

const SIGNS = [...' \t\n\r|\\"#:=[]{}a\0\x81\x93\xe9\xa0', '->', '\\n', 'NPC:', 'not', '---']
const text = fc.oneof(
  fc.constantFrom('', 'Yes.', 'No, sir'),
  fc.string({ unit: fc.constantFrom(...SIGNS), maxLength: 6 }),
)
const one = (label, type, value) => value.map((each) => field(label, type, each))
const items = (...fields) =>
  fc
    .tuple(fc.array(fc.tuple(...fields), { maxLength: 3 }), fc.boolean())
    .map(([all, counts]) => all.map((each, at) => struct(counts ? at : 0, ...each)))
const argument = fc.oneof(
  ...[
    ['int', fc.integer()],
    ['float', fc.float()],
    ['cexostring', text],
  ].map(([type, value], id) =>
    value.map((each) => [field('ParameterType', 'int', id), field('Parameter', type, each)]),
  ),
)
const call = [
  one('Script', 'resref', text),
  one(
    'Parameters',
    'list',
    fc.array(argument, { maxLength: 3 }).map((all) => all.map((each, at) => struct(at, ...each))),
  ),
]
const texts = fc.array(fc.record({ language: fc.constantFrom(0, 0, 1, 4, 5, 10, 14, 262), text }), { maxLength: 3 })
const speech = one('Text', 'cexolocstring', fc.record({ strref: fc.constantFrom(NONE, NONE, 7), texts }))
const known = fc.oneof(
  ...['Script', 'Active', 'Sound', 'EndConversation'].map((label) => one(label, 'resref', text)),
  ...['Quest', 'Speaker', 'Comment', 'LinkComment', 'id', 'no', 'If', 'german'].map((label) =>
    one(label, 'cexostring', text),
  ),
  ...['QuestEntry', 'Animation', 'NumWords', 'Sound'].map((label) => one(label, 'dword', fc.nat(2))),
  ...['ActionParams', 'ConditionParams'].map((label) =>
    one(label, 'list', items(one('Key', 'cexostring', text), one('Value', 'cexostring', text))),
  ),
  one('ScriptList', 'list', items(...call)),
  one('ActiveConditiona', 'list', items(...call, one('Not', 'int', fc.nat(1)), one('And', 'int', fc.nat(2)))),
)
const unknown = fc.sample(trees(), { seed: 1, numRuns: 60 }).map(({ root }) => root.fields)
const seldom = (value, usual) => fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, value)
const changes = fc.record({
  set: fc.array(known, { maxLength: 2 }),
  added: seldom(fc.oneof(fc.constantFrom(...unknown), fc.array(known, { maxLength: 2 })), []),
  dropped: seldom(fc.nat(12), -1),
  id: seldom(fc.nat(3), undefined),
})
const links = fc.array(fc.record({ to: fc.nat(20), isChild: seldom(fc.nat(2), 0), changes }), { maxLength: 3 })
const lines = fc.array(fc.record({ speech: fc.option(speech, { freq: 3 }), links, changes: seldom(changes, {}) }), {
  maxLength: 6,
})

function structOf(usual, position, fixed, { set = [], added = [], dropped, id = position }) {
  const stated = new Map([...set, ...fixed].map((each) => [each.label, [each]]))
  const kept = [...usual].filter((_, at) => at !== dropped)
  return struct(id, ...[...new Map([...kept, ...stated]).values()].flat(), ...added)
}

/** Any graph, with rings, lines that nothing leads to, and lines with two owners, in the fields of any toolset. */
export const dialogs = fc
  .record({ toolset: fc.constantFrom(...TOOLSET_NAMES), starts: links, npc: lines, pc: lines, root: changes })
  .map(({ toolset, starts, npc, pc, root }) => {
    const usual = usualOf(toolset)
    const linkList = (label, all, targets) => {
      const link = ({ to, isChild, changes }, at) => {
        const fixed = [field('Index', 'dword', to % targets.length), field('IsChild', 'byte', isChild)]
        const kind = label === 'StartingList' ? 'start' : isChild ? 'jump' : 'link'
        return structOf(usual[kind], at, fixed.slice(0, kind === 'start' ? 1 : 2), to % 3 === 0 ? changes : {})
      }
      return field(label, 'list', targets.length > 0 ? all.map(link) : [])
    }
    const lineList = (label, kind, all, linkLabel, targets) => {
      const line = ({ speech, links, changes }, at) =>
        structOf(usual[kind], at, [linkList(linkLabel, links, targets), ...(speech ? [speech] : [])], changes)
      return field(label, 'list', all.map(line))
    }
    const lists = [
      lineList('EntryList', 'npc', npc, 'RepliesList', pc),
      lineList('ReplyList', 'pc', pc, 'EntriesList', npc),
      linkList('StartingList', starts, npc),
    ]
    return { fileType: 'DLG ', version: 'V3.2', root: structOf(usual.conversation, NONE, lists, root) }
  })
