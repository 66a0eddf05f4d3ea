import { Ajv } from 'ajv'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import schema from '../../../../schemas/script-lints.schema.json' with { type: 'json' }
import { Linter } from '../../src/lint/linter.ts'
import { Unit } from '../../src/unit.ts'
import { compile, problems, unit } from '../rig.ts'
import { API } from './api.ts'

const api = new Unit('nwscript.nss', Buffer.from(API), { encoding: 'windows-1252', allowsDefine: true })
const linter = new Linter(api)

const whole = (text) => (/^(void|const|object) \w.*\{/s.test(text) && /main\(/.test(text) ? text : inMain(text))
const inMain = (body) => `void main() { object o, p; location l; int n = Random(2); ${body} }`

/** Each finding as its code and offset. The source must compile, so that no case passes by being unreadable. */
function findings(source) {
  expect(problems(compile(source, { api, ordinals: undefined })).filter((line) => !line.endsWith('?'))).toEqual([])
  return linter.lint(unit('t', source)).problems.map(({ code, start }) => [code, start])
}

const FIRST = 'o = GetFirstObjectInShape(SHAPE_SPHERE, 5.0, l);'
const NEXT = 'o = GetNextObjectInShape(SHAPE_SPHERE, 5.0, l);'
const loop = (first, body) => `${first} while (GetIsObjectValid(o)) { ${body} }`
const apply = (effect, mark = '') => `ApplyEffectToObject(${mark}DURATION_TYPE_INSTANT, ${effect}, o)`
const HURT = apply('EffectDamage(1)')

// «fault¦twin» gives two sources. The finding is at the start of the fault, or at ^ if there is one.
const PAIRS = {
  'wrong-constant': [
    'EffectDamage(1, «SAVING_THROW_TYPE_FIRE¦DAMAGE_TYPE_FIRE»);',
    'EffectSavingThrowIncrease(«SAVING_THROW_TYPE_FIRE¦SAVING_THROW_WILL», 1);',
    'EffectAbilityIncrease(«CLASS_TYPE_CLERIC¦IP_CONST_ABILITY_WIS», 1);',
    'ActionCastSpellAtObject(«SPELL_SCHOOL_ILLUSION¦SPELLABILITY_HOWL», o);',
    'GetFirstObjectInShape(SHAPE_SPHERE, 5.0, l, «¦TRUE, »OBJECT_TYPE_CREATURE | OBJECT_TYPE_DOOR);',
    'EffectDamage(1, n ? DAMAGE_TYPE_FIRE : «SPELL_AID¦8»);',
    'int type = SPELL_AID; «¦if (n) type = 8;» EffectDamage(1, ^type);',
  ],
  'criteria-pair': [
    'GetNearestCreature(CREATURE_TYPE_CLASS, «RACIAL_TYPE_ELF¦CLASS_TYPE_CLERIC»);',
    'GetNearestCreature(CREATURE_TYPE_PLAYER_CHAR, TRUE, o, 1, CREATURE_TYPE_IS_ALIVE, «SPELL_AID¦FALSE»);',
    'GetNearestCreature(CREATURE_TYPE_PLAYER_CHAR, PLAYER_CHAR_IS_PC, o, 1, ^CREATURE_TYPE_CLASS«¦, n»);',
  ],
  'next-without-first': [
    loop(`«¦${FIRST}»`, NEXT.replace('Get', '^Get')),
    loop('o = «GetFirstItemInInventory¦GetFirstPC»();', 'o = ^GetNextPC();'),
    'object Start() { return «OBJECT_SELF¦GetFirstPC()»; } void main() { Start(); ^GetNextPC(); }',
    `void Walk(«¦object o») { «object o;¦» ${loop('', 'o = ^GetNextPC();')} } void main() {}`,
  ],
  'next-differs': [
    loop(FIRST, 'o = GetNextObjectInShape(SHAPE_SPHERE, «6.0¦RADIUS_SIZE_LARGE», l);'),
    loop(FIRST, 'o = GetNextObjectInShape(SHAPE_SPHERE, 5.0, l, «TRUE¦FALSE»);'),
    loop(`l = GetLocation(); ${FIRST}`, 'o = GetNextObjectInShape(SHAPE_SPHERE, 5.0, ^GetLocation(«p¦OBJECT_SELF»));'),
    loop('o = GetFirstItemInInventory(p);', 'o = ^GetNextItemInInventory(«¦p»);'),
    loop('GetFirstItemInInventory(); o = GetFirstItemInInventory(p);', 'o = ^GetNextItemInInventory(«¦p»);'),
    loop('o = GetFirstFactionMember(p, FALSE);', 'o = ^GetNextFactionMember(o«¦, FALSE»);'),
  ],
  'undelayed-damage': [
    loop(FIRST, `«${HURT}¦DelayCommand(0.0, ${HURT})»; ${NEXT}`),
    loop(`effect e = «EffectDamage¦EffectHeal»(1); ${FIRST}`, `if (n) ^${apply('e')}; ${NEXT}`),
    loop(FIRST, `if (n) { ^${HURT}; «¦break;» } ${NEXT}`),
    loop(FIRST, `switch (n) { case 1: ^${HURT}; «break¦return»; } ${NEXT}`),
    `for (${FIRST} GetIsObjectValid(o); ${NEXT.slice(0, -1)}) «¦{}» ^${HURT};`,
  ],
  'spontaneous-without-class': [
    'ActionCastSpellAtObject(SPELL_AID, o, METAMAGIC_ANY, FALSE, 0, 0, FALSE, «-1¦CLASS_TYPE_CLERIC», ^TRUE);',
    'ActionCastSpellAtLocation(SPELL_AID, l, METAMAGIC_ANY, FALSE, 0, FALSE, CLASS_TYPE_INVALID, «TRUE¦FALSE»);',
  ],
  'cheat-metamagic': [
    'ActionCastSpellAtObject(SPELL_AID, o, «METAMAGIC_EXTEND¦METAMAGIC_NONE», TRUE);',
    'ActionCastSpellAtLocation(SPELL_AID, l, ^METAMAGIC_EXTEND, «TRUE¦FALSE»);',
  ],
  'not-positive': [
    'EffectAbilityIncrease(ABILITY_WISDOM, «0¦1»);',
    'EffectAbilityIncrease(ABILITY_WISDOM, «2 - 3¦3 - 2»);',
    'int by = ABILITY_WISDOM / «5¦4»; EffectAbilityIncrease(ABILITY_WISDOM, ^by * 2);',
    'EffectAbilityIncrease(ABILITY_WISDOM, ^«1 > 2¦n» ? 1 : ~0);',
    'void main() {} effect e = EffectAbilityIncrease(ABILITY_WISDOM, «0¦1»);',
    'const int BY = «-2¦2»; void main() { EffectAbilityIncrease(ABILITY_WISDOM, ^BY); }',
    'int by = 0; while (n--) { EffectAbilityIncrease(ABILITY_WISDOM, ^by); «¦by++;» }',
    'void main() { «int ¦»by = 0; EffectAbilityIncrease(ABILITY_WISDOM, ^by); } int by;',
  ],
  'assignment-as-test': [
    'if (^n «=¦==» 1) return;',
    'if (Random(2) && !(^n «=¦==» SPELL_AID)) return;',
    'int m; while (^n = «m¦Random(m)») break;',
    'if (n) return; else if (^n «=¦==» 2 - 1 || Random(2)) return;',
  ],
  'endless-loop': [
    'o = GetFirstPC(); while (^GetIsObjectValid(o)) { Random(2); «¦o = GetNextPC();» }',
    'o = GetFirstPC(); while (^o != OBJECT_INVALID) { if (Random(2)) break; «p¦o» = GetNextPC(); }',
    'o = GetFirstPC(); while (^GetIsObjectValid(o)) { «if (n) ¦»return; }',
    'int i; for (i = 0; ^i < 5; «n¦i»++) Random(i);',
    'while (^n > 0) { «switch (Random(2)) { case 0: break; }¦if (Random(2)) break;» }',
    'do { while (Random(2)) «break¦return»; } while (^n);',
    'void Count() { left--; } void main() { «int left = 1;¦» while (^left) Count(); } int left = 2;',
  ],
  'instant-lasting-effect': [
    'ApplyEffectToObject(«DURATION_TYPE_INSTANT¦DURATION_TYPE_TEMPORARY», EffectSummonCreature(""), o, 6.0);',
    `effect e = «EffectHaste()¦EffectHeal(2)»; e = EffectLinkEffects(EffectHeal(1), e); ${apply('SupernaturalEffect(e)', '^')};`,
    `effect e = EffectHaste(); «¦e = EffectHeal(1);» ${apply('e', '^')};`,
    `effect e; if (n) e = EffectHaste(); else e = «EffectHaste()¦EffectHeal(1)»; ${apply('e', '^')};`,
  ],
}

const cases = Object.entries(PAIRS).flatMap(([code, sources]) => sources.map((source) => [code, source]))

test.each(cases)('%s: %s', (code, pair) => {
  const marked = whole(pair.includes('^') ? pair : pair.replace('«', '^«'))
  const [fault, twin] = ['$1', '$2'].map((side) => marked.replace(/«(.*?)¦(.*?)»/g, side))
  expect(findings(fault.replace('^', ''))).toEqual([[code, fault.indexOf('^')]])
  expect(findings(twin.replace('^', ''))).toEqual([])
})

test('a wrong constant is told with what its value means there', () => {
  const [{ message, hint }] = linter.lint(
    unit('t', inMain('EffectSavingThrowIncrease(3, 1, DAMAGE_TYPE_FIRE);')),
  ).problems
  expect(message).toBe('type of EffectSavingThrowIncrease takes SAVING_THROW_TYPE_*, not DAMAGE_TYPE_FIRE.')
  expect(hint).toBe('None of them has its value, 256. Did you mean SAVING_THROW_TYPE_FIRE?')
})

test.each([
  ['ExecuteScript("On_Talk");', ['On_Talk script']],
  ['CreateObject(OBJECT_TYPE_ITEM, "a", l); CreateObject(OBJECT_TYPE_CREATURE, "b", l);', ['a uti', 'b utc']],
  [
    'string s = "lamp"; CreateItemOnObject(s); Get2DAString("feat", "Label", 1);',
    ['lamp uti', 'feat 2da', 'Label column', '1 row'],
  ],
  ['string s = "lamp"; s += "2"; CreateItemOnObject(s); ExecuteScript("a" + s);', ['lamp2 uti', 'alamp2 script']],
  [
    'string s = "lamp"; while (n) s += "2"; CreateItemOnObject(s + s + Get2DAString("", "", 1)); CreateObject(n, "c", l);',
    [],
  ],
  ['EffectSummonCreature("");', []],
])('%s names %j', (body, names) => {
  const found = linter.lint(unit('t', inMain(body))).names
  expect(found.map(({ name, meaning }) => `${name} ${meaning}`)).toEqual(names)
})

test('long chains of operators do not overflow the stack', () => {
  const chains = [`${'n | '.repeat(30_000)}SPELL_AID`, `${'n ? 8 : '.repeat(30_000)}SPELL_AID`]
  const source = inMain(chains.map((chain) => `EffectDamage(1, ${chain});`).join(''))
  expect(linter.lint(unit('t', source)).problems.map(({ code }) => code)).toEqual(['wrong-constant', 'wrong-constant'])
})

test('whatever is cut out of a script, each finding lies within it', () => {
  const cut = fc.tuple(fc.constantFrom(...cases), fc.nat(250), fc.nat(40))
  fc.assert(
    fc.property(cut, ([[, pair], at, length]) => {
      const text = whole(pair).replace(/«(.*?)¦.*?»|\^/g, '$1')
      const source = text.slice(0, at) + text.slice(at + length)
      return linter.lint(unit('t', source)).problems.every(({ start, end }) => start < end && end <= source.length)
    }),
    { seed: 1, numRuns: 2000 },
  )
})

test('the rules fit their schema', () => {
  const validate = new Ajv().compile(schema)
  validate(data)
  expect(validate.errors).toBeNull()
})
