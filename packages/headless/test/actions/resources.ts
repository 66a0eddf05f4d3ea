import { expect, test } from 'vitest'
import { game, NONE, PERMANENT, TEMPORARY } from '../rig.ts'

const [NSS, NCS, TWO_DA, UTI] = [2009, 2010, 2017, 2025]

test('a script reads a file up to its first zero, or encoded', () => {
  const g = game()
  expect([
    g.ResManGetFileContents('MARK', NSS, 0),
    g.ResManGetFileContents('sword', UTI, 0).slice(0, 8),
    g.ResManGetFileContents('sword', UTI, 0).includes('\0'),
    g.ResManGetFileContents('fast', TWO_DA, 1).slice(0, 4),
    g.ResManGetFileContents('fast', TWO_DA, 2).slice(0, 6),
    g.ResManGetFileContents('none', NSS, 0),
  ]).toEqual(['void main() { Hook(); }', 'UTI V3.2', false, 'MkRB', '324441', ''])
  expect(() => g.ResManGetFileContents('mark', NCS, 0)).toThrow('only the source of mark.ncs')
})

test("a compiled script hides the mod's own, but only in its world", () => {
  const [g, other] = [game(), game()]
  expect(g.CompileScript('Aborted', 'PrintString("new"); // note', 1)).toBe('')
  expect(g.CompileScript('aborted', 'void main() { Nope(); }', 0)).toMatch(/^aborted\.nss:1: .*Nope/)
  for (const one of [g, other]) one.ExecuteScript('aborted', 0)
  expect([g.world.output, other.world.output]).toEqual([['new'], ['aborted']])
})

test('a chunk runs at once as its object, or gives its error', () => {
  const g = game()
  const orc = g.make('orc')
  const callers = []
  g.onScript((_, self) => callers.push(self))
  expect([g.ExecuteScriptChunk('Hook();', orc, 1), callers]).toEqual(['', [orc]])
  expect(g.ExecuteScriptChunk('void F() {}', orc, 0)).toMatch(/has no main/)
})

test('a template that a script has made hides the blueprint until it is deleted', () => {
  const g = game()
  const tagOf = () => g.GetTag(g.give('sword', g.make('chest')))
  expect([g.JsonToTemplate(g.TemplateToJson('bag', UTI), 'SWORD', UTI), tagOf()]).toEqual([1, 'bag'])
  expect([g.JsonToTemplate(g.JsonNull(''), 'sword', UTI), tagOf()]).toEqual([0, 'sword'])
})

test('an item as JSON has its changes, its variables and its permanent properties', () => {
  const g = game()
  const sword = g.give('sword', g.make('chest'))
  g.SetName(sword, '\xc9p\xe9e')
  g.SetItemCharges(sword, 2)
  g.SetLocalString(sword, 'a:b', 'c')
  g.AddItemProperty(TEMPORARY, g.ItemPropertyHaste(), sword, 9)
  g.AddItemProperty(PERMANENT, g.ItemPropertyLight(1, 2), sword, 0)
  const saved = g.ObjectToJson(sword, 0)
  expect(g.JsonGetInt(g.JsonPointer(saved, '/PropertiesList/value/1/Param1/value'))).toBe(9)
  const copy = g.JsonToObject(saved, g.at(0), NONE)
  expect([g.GetName(copy), g.GetItemCharges(copy), g.GetLocalString(copy, 'a:b')]).toEqual(['\xc9p\xe9e', 2, 'c'])
  const properties = [g.GetFirstItemProperty(copy), g.GetNextItemProperty(copy), g.GetNextItemProperty(copy)]
  expect(properties.map((one) => g.GetItemPropertyType(one))).toEqual([0, 44, -1])
  expect([0, 1].map((index) => g.GetItemPropertyParam1(properties[index]))).toEqual([-1, 9])
  expect(() => g.GetGoldPieceValue(copy)).toThrow("not this item's price")
})

test('a creature as JSON has its wounds and items, and its variables on request', () => {
  const g = game()
  const guard = g.make('guard')
  g.SetCurrentHitPoints(guard, 9)
  g.give('bag', guard)
  const facts = (withState) => {
    const id = g.JsonToObject(g.ObjectToJson(guard, withState), g.at(0), NONE)
    const carried = g.all('ItemInInventory', id).map((item) => g.GetTag(item))
    return [g.GetCurrentHitPoints(id), g.GetTag(g.GetItemInSlot(4, id)), ...carried, g.GetLocalInt(id, 'rank')]
  }
  expect([facts(0), facts(1)]).toEqual([
    [9, 'sword', 'arrow', 'bag', 0],
    [9, 'sword', 'arrow', 'bag', 3],
  ])
})

test('what the world cannot save is not left out in silence', () => {
  const g = game()
  const orc = g.make('orc')
  g.apply(g.EffectHaste(), orc)
  expect(() => g.ObjectToJson(orc, 1)).toThrow('cannot save effects')
  expect(() => g.ObjectToJson(g.CreatePlayer('Ann'), 0)).toThrow('CreatePlayerFrom')
  expect(g.JsonGetError(g.ObjectToJson(NONE, 0))).toMatch(/cannot be saved/)
})

test.each([
  [true, ['(ghost.utc is in neither the mod nor its game data)', '(none.2da is in neither the mod nor its game data)']],
  [false, []],
])('with notesMissing %s, missing resources give the output %j', (notesMissing, output) => {
  const g = game({ notesMissing })
  expect([g.make('ghost'), g.make('GHOST'), g.Get2DAString('none', 'a', 0)]).toEqual([NONE, NONE, ''])
  expect(g.world.output).toEqual(output)
})
