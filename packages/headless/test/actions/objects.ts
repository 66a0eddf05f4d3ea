import { expect, test } from 'vitest'
import { game, NONE } from '../rig.ts'

test.each([
  ['Int', 3, 0],
  ['Float', 1.5, 0],
  ['String', 'a', ''],
  ['Object', 0, NONE],
  ['Boolean', 1, 0],
  ['Number', 3, 0],
  ['Location', { area: 1 }, expect.objectContaining({ area: NONE })],
  ['Json', { value: true }, { value: null }],
])('a variable of type %s is kept until it is deleted', (type, value, blank) => {
  const g = game()
  g[`SetLocal${type}`](0, 'v', value)
  expect([g[`GetLocal${type}`](0, 'v'), g[`GetLocal${type}`](0, 'V')]).toEqual([value, blank])
  g[`DeleteLocal${type}`](0, 'v')
  expect(g[`GetLocal${type}`](0, 'v')).toEqual(blank)
})

test('an object has its blueprint’s names, and is found by its present tag', () => {
  const g = game()
  const guard = g.make('guard')
  expect([g.GetModuleName(), g.GetModule(), g.GetObjectType(guard), g.GetResRef(guard)]).toEqual([
    'Vale',
    0,
    1,
    'guard',
  ])
  g.SetTag(guard, 'new')
  g.SetName(guard, 'Tom')
  expect([g.GetTag(guard), g.GetObjectByTag('new', 0), g.GetObjectByTag('guard', 0)]).toEqual(['new', guard, NONE])
  expect([g.GetName(guard, 0), g.GetName(guard, 1)]).toEqual(['Tom', 'Guard'])
  g.SetName(guard, '')
  g.SetDescription(guard, 'Short.', 1)
  expect([g.GetName(guard, 0), g.GetDescription(guard, 0, 1), g.GetDescription(guard, 1, 1)]).toEqual([
    'Guard',
    'Short.',
    'Tall.',
  ])
  g.SetIsDestroyable(0, 1, 0, guard)
  const exists = () => {
    g.DestroyObject(guard, 1)
    g.Advance(1)
    return g.GetIsObjectValid(guard)
  }
  expect(exists()).toBe(1)
  g.SetIsDestroyable(1, 1, 0, guard)
  expect(exists()).toBe(0)
})

test('places, distances and what is near', () => {
  const g = game()
  const [a, b, c] = [g.make('guard'), g.make('orc', 3, 4), g.make('orc', 9)]
  const [yard, here] = [g.GetArea(a), g.GetLocation(b)]
  expect([g.GetAreaFromLocation(here), g.GetPositionFromLocation(here), g.GetFacingFromLocation(here)]).toEqual([
    yard,
    [3, 4, 0],
    0,
  ])
  expect([
    g.GetDistanceBetween(a, b),
    g.as(a).GetDistanceToObject(b),
    g.GetDistanceBetweenLocations(here, g.at(0)),
  ]).toEqual([5, 5, 5])
  expect([
    g.GetNearestObject(1, a, 2),
    g.GetNearestObjectByTag('orc', a, 1),
    g.GetNearestObjectToLocation(1, g.at(8), 1),
  ]).toEqual([c, b, c])
  expect([
    g.GetNearestCreature(0, 6, c, 1, 4, 1, -1, -1),
    g.GetNearestCreatureToLocation(2, 4, g.at(9), 1, -1, -1, -1, -1),
  ]).toEqual([b, a])
  expect(() => g.GetNearestCreature(7, 7, a, 1, -1, -1, -1, -1)).toThrow(/see and hear/)
  expect([g.all('ObjectInArea', yard, 1), g.all('Area').length, g.GetStartingLocation().position]).toEqual([
    [a, b, c],
    2,
    [3, 0, 0],
  ])
  const inShape = (shape, size, to) => g.as(a).GetFirstObjectInShape(shape, size, to, 1, 1, [0, 0, 0])
  expect([g.all('ObjectInShape', 4, 5, g.at(0), 0, 1, [0, 0, 0]), inShape(2, 1, g.at(4, 5))]).toEqual([[a, b], b])
  expect([inShape(0, 10, g.at(1)), inShape(3, 10, g.at(1, 1)), inShape(3, 10, g.at(-1))]).toEqual([c, b, NONE])
  g.SetFacing(-90, a)
  g.SetFacingPoint([3, 9, 0], b)
  expect([g.GetFacing(a), g.GetFacing(b)]).toEqual([270, 90])
  const mouth = g.GetWaypointByTag('mouth')
  for (const [name, to] of [
    ['JumpToObject', mouth],
    ['JumpToLocation', g.at(2)],
    ['ActionJumpToObject', mouth],
    ['ActionJumpToLocation', g.at(2)],
  ]) {
    g.as(a)[name](to)
    g.Advance(0)
    expect(g.GetPosition(a)[0]).toBe(to === mouth ? 7 : 2)
  }
  const inside = g.make('orc', 21, 1)
  g.make('orc', 23, 3)
  expect(g.all('InPersistentObject', g.GetObjectByTag('pit', 0), 1)).toEqual([inside])
})

test('areas have properties, and can be made and destroyed', () => {
  const g = game()
  const [yard, cave] = g.all('Area')
  const flags = (area) => [g.GetIsAreaInterior(area), g.GetIsAreaNatural(area), g.GetIsAreaAboveGround(area)]
  expect([flags(yard), flags(cave), g.GetIsAreaNatural(0)]).toEqual([[0, 1, 1], [1, 0, 0], -1])
  expect([g.GetAreaSize(0, yard), g.GetAreaSize(1, g.make('orc')), g.GetTilesetResRef(yard)]).toEqual([2, 4, 'grass'])
  expect(() => g.GetWeather(yard)).toThrow(/would choose/)
  g.SetWeather(0, 2)
  g.SetSkyBox(5, cave)
  expect([g.GetWeather(yard), g.GetWeather(cave), g.GetSkyBox(yard), g.GetSkyBox(cave)]).toEqual([2, 0, 2, 5])
  const [fresh, copy] = [g.CreateArea('yard', 'fresh', ''), g.CopyArea(yard, '', '')]
  expect(
    [fresh, copy].map((area) => [g.GetTag(area), g.GetResRef(area), g.all('ObjectInArea', area, 1).length]),
  ).toEqual([
    ['fresh', 'nw_0', 0],
    ['yard', 'nw_1', 1],
  ])
  g.as(g.CreatePlayer('Ann')).JumpToObject(cave)
  g.Advance(0)
  expect([0, yard, cave, copy].map((area) => g.DestroyArea(area))).toEqual([0, -1, -2, 1])
  expect(g.GetObjectByTag('orc', 1)).toBe(NONE)
})

// Each row has a getter, a setter if it is not the getter with "Set", the object, and the value.
// biome-ignore format: a table
test.each([
  ['GetPlotFlag', 'chest', 1], ['GetUseableFlag', 'chest', 0], ['GetHardness', 'chest', 4, 'first'], ['GetGender', 'guard', 1],
  ['GetSubRace', 'guard', 'Deep'], ['GetDeity', 'guard', 'Sun'], ['GetAppearanceType SetCreatureAppearanceType', 'guard', 9],
  ['GetPhenoType', 'guard', 2, 'first'], ['GetCreatureWingType', 'guard', 2, 'first'], ['GetCreatureTailType', 'guard', 2, 'first'],
  ['GetSoundset', 'guard', 8], ['GetImmortal', 'guard', 1], ['GetLootable', 'guard', 1], ['GetIsListening SetListening', 'guard', 1],
  ['GetIdentified', 'sword', 0], ['GetItemCursedFlag', 'sword', 1], ['GetStolenFlag', 'sword', 1], ['GetDroppableFlag', 'sword', 0],
  ['GetPickpocketableFlag', 'sword', 0], ['GetInfiniteFlag', 'sword', 1], ['GetHiddenWhenEquipped', 'sword', 1],
  ['GetLocked', 'chest', 1], ['GetLockLockable', 'chest', 1], ['GetLockKeyRequired', 'chest', 1], ['GetLockKeyTag', 'chest', 'key'],
  ['GetLockUnlockDC', 'chest', 20], ['GetLockLockDC', 'chest', 20], ['GetTrapDetectable', 'chest', 1], ['GetTrapDisarmable', 'chest', 1],
  ['GetTrapOneShot', 'chest', 1], ['GetTrapActive', 'chest', 0], ['GetTrapRecoverable', 'chest', 0], ['GetTrapDetectDC', 'chest', 9],
  ['GetTrapDisarmDC', 'chest', 9], ['GetStoreGold', 'shop', 50], ['GetStoreMaxBuyPrice', 'shop', 50], ['GetStoreIdentifyCost', 'shop', 5],
  ['GetEncounterActive', 'ambush', 1, 'first'], ['GetEncounterDifficulty', 'ambush', 3, 'first'],
])('%s gives what was set, and only for that object', (names, kind, value, place) => {
  const g = game()
  const [getter, setter = getter.replace('Get', 'Set')] = names.split(' ')
  const id = kind === 'ambush' ? g.GetObjectByTag(kind, 0) : kind === 'sword' ? g.give(kind, g.make('orc')) : g.make(kind)
  expect(g[getter](id)).not.toBe(value)
  const invalid = g[getter](NONE)
  g[setter](...(place === 'first' ? [value, id] : [id, value]))
  expect([g[getter](id), g[getter](NONE)]).toEqual([value, invalid])
})

test('doors open, lead somewhere and have traps', () => {
  const g = game()
  const [gate, orc] = [g.GetObjectByTag('gate', 0), g.make('orc')]
  const after = (actor, name) => {
    g.as(actor)[name](gate)
    g.Advance(0)
    return g.GetIsOpen(gate)
  }
  expect([after(orc, 'ActionOpenDoor'), after(gate, 'ActionOpenDoor'), after(orc, 'ActionCloseDoor')]).toEqual([
    0, 1, 0,
  ])
  expect([g.GetTransitionTarget(gate), g.GetIsTrapped(gate), g.GetTrapBaseType(g.make('chest'))]).toEqual([
    g.GetWaypointByTag('mouth'),
    1,
    5,
  ])
  g.SetTransitionTarget(gate, orc)
  g.SetTrapDetectedBy(gate, orc, 1)
  g.SetTrapDisabled(gate)
  expect([
    g.GetTransitionTarget(gate),
    g.GetTrapDetectedBy(gate, orc),
    g.GetTrapDetectedBy(gate, 0),
    g.GetIsTrapped(gate),
  ]).toEqual([orc, 1, 0, 0])
})

test('a transform gives its earlier value', () => {
  const g = game()
  const orc = g.make('orc')
  expect([
    g.SetObjectVisualTransform(orc, 10, 2),
    g.GetObjectVisualTransform(orc, 10),
    g.GetObjectVisualTransform(orc, 21),
  ]).toEqual([1, 2, 0])
})

test('no object is found by an empty tag', () => {
  const g = game()
  g.CreatePlayer('Ann')
  expect(g.GetObjectByTag('', 0)).toBe(NONE)
})

test('the starting location faces as the module says', () => {
  expect(game().GetStartingLocation().facing).toBe(90)
})

test('a new trap has the script and difficulties of its type, and no flag that nothing has set', () => {
  const g = game()
  const chest = g.make('chest')
  g.CreateTrapOnObject(1, chest, 0, 'disarmed', '')
  const facts = (id) => [g.GetIsTrapped(id), g.GetTrapBaseType(id), g.GetTrapDetectDC(id), g.GetTrapDisarmDC(id)]
  expect([...facts(chest), g.GetEventScript(chest, 9003), g.GetEventScript(chest, 9010)]).toEqual([
    1,
    1,
    10,
    22,
    'disarmed',
    'mark',
  ])
  expect(() => g.GetTrapOneShot(chest)).toThrow('No script has called SetTrapOneShot')
  const trap = g.CreateTrapAtLocation(1, g.at(10, 10), 4, 'snare', 0, '', 'own')
  const [inside] = [g.make('orc', 11.9, 11.9), g.make('orc', 12.1, 10)]
  expect([...facts(trap), g.GetTag(trap), g.GetEventScript(trap, 7004)]).toEqual([1, 1, 10, 22, 'snare', 'own'])
  expect(g.all('InPersistentObject', trap, 1)).toEqual([inside])
})

test('a booted player is gone when the script has ended, and the next one has a key of their own', () => {
  const g = game()
  const ann = g.CreatePlayer('Ann')
  g.BootPC(ann, '')
  expect(g.GetIsObjectValid(ann)).toBe(1)
  g.Advance(0)
  expect([g.GetIsObjectValid(ann), g.GetPCPublicCDKey(g.CreatePlayer('Bob'))]).toEqual([0, 'TEST0002'])
})

test('scripts see the fog and light of an area with red first, and can set them for sun, moon or both', () => {
  const g = game()
  const [yard, orc] = [g.GetObjectByTag('yard', 0), g.make('orc')]
  expect([g.GetFogColor(1, orc), g.GetAreaLightColor(2, yard)]).toEqual([0xff0000, 0x030201])
  g.SetFogColor(2, 0x112233, yard)
  g.SetFogAmount(0, 7, yard)
  g.SetAreaLightColor(3, 0x445566, yard)
  const both = (name) => [1, 2].map((type) => g[name](type, yard))
  expect([both('GetFogColor'), both('GetFogAmount'), g.GetAreaLightColor(3, yard)]).toEqual([
    [0xff0000, 0x112233],
    [7, 7],
    0x445566,
  ])
})
