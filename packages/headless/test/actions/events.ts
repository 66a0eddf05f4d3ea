import { expect, test } from 'vitest'
import { World } from '../../src/world.ts'
import { called, game, modScripts, NONE } from '../rig.ts'

// biome-ignore format: a table
test.each([
  [3004, 'GetEnteringObject'], [3005, 'GetExitingObject'], [3006, 'GetItemActivator GetItemActivated'],
  [3007, 'GetModuleItemAcquiredBy GetModuleItemAcquired'], [3008, 'GetModuleItemLostBy GetModuleItemLost'], [3009, 'GetLastPlayerDied'],
  [3010, 'GetLastPlayerDying'], [3011, 'GetLastRespawnButtonPresser'], [3012, 'GetLastPCRested'], [3013, 'GetPCLevellingUp'],
  [3014, 'GetLastPCToCancelCutscene'], [3015, 'GetPCItemLastEquippedBy GetPCItemLastEquipped'],
  [3016, 'GetPCItemLastUnequippedBy GetPCItemLastUnequipped'], [3017, 'GetPCChatSpeaker'],
  [3018, 'GetLastPlayerToSelectTarget GetTargetingModeSelectedObject'], [3019, 'GetLastGuiEventPlayer GetLastGuiEventObject'],
  [3020, 'GetLastPlayerToDoTileAction'], [3021, 'NuiGetEventPlayer'], [4002, 'GetEnteringObject'], [4003, 'GetExitingObject'],
  [5001, 'GetLastPerceived'], [5002, 'GetLastSpellCaster'], [5003, 'GetLastAttacker'], [5004, 'GetLastHostileActor'],
  [5005, 'GetLastDisturbed GetInventoryDisturbItem'], [5007, 'GetLastSpeaker'], [5010, 'GetLastKiller'], [5012, 'GetBlockingDoor'],
  [7001, 'GetEnteringObject'], [7005, 'GetLastDisarmed'], [7006, 'GetClickingObject'], [9000, 'GetLastClosedBy'],
  [9006, 'GetLastLocked'], [9008, 'GetLastOpenedBy'], [9011, 'GetLastUnlocked'], [9012, 'GetLastUsedBy'],
  [9015, 'GetPlaceableLastClickedBy'], [10014, 'GetClickingObject'], [13000, 'GetEnteringObject'],
])('event %i sets %s', (event, names) => {
  const g = game()
  const family = Math.floor(event / 1000)
  const tag = { 4: 'yard', 7: 'pit', 10: 'gate', 13: 'ambush' }[family]
  const target = family === 3 ? 0 : tag ? g.GetObjectByTag(tag, 0) : g.make(family === 5 ? 'orc' : 'chest')
  const [others, getters] = [[g.CreatePlayer('Ann'), g.make('guard')], names.split(' ')]
  let seen = []
  g.onScript((own, self) => {
    seen = [self, own.GetCurrentlyRunningEvent(), ...getters.map((name) => own[name]())]
  })
  expect([g.as(target)[getters[0]](), g.SetEventScript(target, event, 'mark')]).toEqual([NONE, 1])
  g.FireEvent(target, event, ...others)
  expect(seen).toEqual([target, event, ...others.slice(0, getters.length)])
})

test('an event runs the script of the blueprint, and one that cannot run fails the test', () => {
  const g = game()
  const [guard, pit] = [g.make('guard'), g.GetObjectByTag('pit', 0)]
  expect([g.GetEventScript(guard, 5008), g.GetEventScript(guard, 9012), g.SetEventScript(guard, 9012, 'a')]).toEqual([
    'mark',
    '',
    0,
  ])
  expect(() => g.FireEvent(guard, 9012)).toThrow('"guard" has no event 9012')
  expect(() => g.FireEvent(guard, 5000)).toThrow('names no script in ScriptHeartbeat')
  const inside = [7001, 7002].map((event) => {
    g.SetEventScript(pit, event, 'mark')
    g.FireEvent(pit, event, guard)
    return g.GetIsInSubArea(guard, pit)
  })
  expect([inside, g.as(guard).GetListenPatternNumber()]).toEqual([[1, 0], -1])
})

test('a signal runs its script after the running one', () => {
  const g = game()
  const [ann, orc, shop] = [g.CreatePlayer('Ann'), g.make('orc'), g.make('shop')]
  const [sword, ran] = [g.give('sword', ann), []]
  for (const event of [5002, 5007, 5011]) g.SetEventScript(orc, event, 'mark')
  g.SetEventScript(0, 3006, 'mark')
  g.onScript((own) => ran.push(own.GetCurrentlyRunningEvent()))
  for (const event of [g.EventUserDefined(9), g.EventSpellCastAt(ann, 4, 1), g.EventConversation()])
    g.SignalEvent(orc, event)
  g.SignalEvent(0, g.EventActivateItem(sword, g.at(2), orc))
  g.OpenStore(shop, ann)
  expect(ran).toEqual([])
  g.Advance(0)
  expect(ran).toEqual([5011, 5002, 5007, 3006, 14000])
  expect(['GetUserDefinedEventNumber', 'GetLastSpell', 'GetLastSpellHarmful'].map((name) => g.as(orc)[name]())).toEqual(
    [9, 4, 1],
  )
  expect([
    g.GetItemActivator(),
    g.GetItemActivatedTarget(),
    g.GetItemActivatedTargetLocation(),
    g.GetLastOpenedBy(shop),
  ]).toEqual([ann, orc, g.at(2), ann])
})

test('a conversation runs its conditions, actions, tokens and journal entries', () => {
  const g = game()
  const [ann, guard, ran] = [g.CreatePlayer('Ann Lee'), g.make('guard'), []]
  g.onScript((own, self) => ran.push([self, own.GetScriptName(-1), own.GetPCSpeaker(), own.GetScriptParam('price')]))
  g.SetCustomToken(100, '5')
  g.as(guard).ActionStartConversation(ann, '')
  expect([g.GetSpokenLine(), g.CountReplies(), g.GetReply(1), g.IsInConversation(ann)]).toEqual([
    'Hail, Ann. Pay 5.',
    2,
    'I will not.',
    1,
  ])
  expect(() => g.ChooseReply('Hidden')).toThrow(
    'No reply has "Hidden". The replies are: 0 "I will pay.", 1 "I will not.".',
  )
  expect(() => g.ChooseReply('I will')).toThrow('More than one')
  g.as(guard).ActionPauseConversation()
  expect(() => g.ChooseReplyAt(0)).toThrow('paused')
  g.as(guard).ActionResumeConversation()
  g.ChooseReply('pay')
  expect(ran).toEqual([
    [guard, 'pay', ann, '5'],
    [guard, 'mark', ann, ''],
  ])
  expect([g.GetSpokenLine(), g.GetLocalInt(ann, 'NW_JOURNAL_ENTRYrats'), g.as(guard).GetPCSpeaker()]).toEqual([
    'Thanks.',
    2,
    NONE,
  ])
  expect(g.as(guard).BeginConversation('', NONE)).toBe(1)
  g.AbortConversation()
  expect([g.world.output.at(-1), g.IsInConversation(guard)]).toEqual(['aborted', 0])
})

test('a script gets its parameters, knows its depth and can abort', () => {
  const g = game()
  let seen = []
  g.onScript((own) => {
    seen = [own.GetScriptParam('a'), own.GetScriptRecursionLevel(), own.GetScriptInstructionsRemaining() > 1000]
    own.AbortRunningScript('enough')
  })
  g.SetScriptParam('a', 'b')
  expect(() => g.ExecuteScript('mark', 0)).toThrow('enough')
  expect(seen).toEqual(['b', 0, true])
})

test('actions wait their turn, and are dropped when they are cleared or refused', () => {
  const nwscript = `void PrintString(string s); void DelayCommand(float f, action a); void AssignCommand(object o, action a);
    void ActionDoCommand(action a); void ActionWait(float f); void ClearAllActions(); int GetCommandable(object o = OBJECT_SELF);
    void SetCommandable(int b, object o = OBJECT_SELF);`
  const t = `void main() {
    ActionDoCommand(PrintString("cleared")); ClearAllActions();
    ActionWait(2.0); ActionDoCommand(PrintString("c")); SetCommandable(0); ClearAllActions(); ActionDoCommand(PrintString("refused"));
    DelayCommand(1.0, PrintString("b")); if (!GetCommandable()) AssignCommand(OBJECT_SELF, PrintString("a")); }`
  const world = new World(modScripts({ nwscript, t }))
  world.run('t')
  world.advance()
  expect(world.output).toEqual(['a', 'b', 'c'])
  for (const [, name] of t.matchAll(/(\w+)\(/g)) called.add(name)
})
