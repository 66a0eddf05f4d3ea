// A small mod, and a way to call the world's actions without the game's nwscript.nss.
import { hashOf } from '@modbuild/contract'
import { writeGff } from '@modbuild/gff'
import { loadSqlite } from '@modbuild/io'
import { catalogOf } from '../src/actions/catalog.ts'
import { Scripts } from '../src/scripts.ts'
import { World } from '../src/world.ts'

await loadSqlite()

export const NONE = 0x7f000000
export const [INSTANT, TEMPORARY, PERMANENT] = [0, 1, 2]

/** This has the name of each action that a test has called. */
export const called = new Set()

const RESREFS = /Res$|ResRef|^(Mod_)?On|^Script|Area|^Active$|Conversation/

function struct({ id = 0, ...fields }) {
  const field = (label, value) => {
    if (Array.isArray(value)) return { type: 'list', value: value.map(struct) }
    if (typeof value === 'number')
      return { type: Number.isInteger(value) && !/Entry_/.test(label) ? 'int' : 'float', value }
    if (/^(FirstName|LocalizedName|Mod_Name|Text|Desc.*)$/.test(label))
      return { type: 'cexolocstring', value: { strref: 0xffffffff, texts: [{ language: 0, text: value }] } }
    return { type: RESREFS.test(label) ? 'resref' : 'cexostring', value }
  }
  return { id, fields: Object.entries(fields).map(([label, value]) => ({ label, ...field(label, value) })) }
}

function table(columns, rows) {
  const width = columns.split(' ').length
  const lines = Array.from(
    { length: Math.max(...Object.keys(rows)) + 1 },
    (_, n) => `${n} ${rows[n] ?? '**** '.repeat(width)}`,
  )
  return `2DA V2.0\n\n${columns}\n${lines.join('\n')}\n`
}

// biome-ignore format: a table
const MOD = {
  'module.ifo': {
    Mod_Name: 'Vale', Mod_Area_list: [{ Area_Name: 'yard' }, { Area_Name: 'cave' }], Mod_Entry_Area: 'yard', Mod_Entry_X: 3, Mod_Entry_Dir_Y: 1,
    Mod_MinPerHour: 2, Mod_DawnHour: 6, Mod_DuskHour: 18, Mod_StartYear: 1372, Mod_StartMonth: 12, Mod_StartDay: 28,
  },
  'module.jrl': { Categories: [{ Tag: 'rats', XP: 40 }] },
  'repute.fac': { RepList: [[0, 1, 0], [0, 2, 50], [0, 4, 95], [2, 1, 0]].map(([FactionID1, FactionID2, FactionRep]) => ({ FactionID1, FactionID2, FactionRep })) },
  'yard.are': { Tag: 'yard', Width: 4, Height: 2, Flags: 4, Tileset: 'grass', PlayerVsPlayer: 1, SkyBox: 2, ChanceRain: 10, SunFogColor: 0x0000ff, SunAmbientColor: 0x010203 },
  'yard.git': {
    'Door List': [{ Tag: 'gate', X: 30, Locked: 1, LinkedTo: 'mouth', LinkedToFlags: 2, TrapFlag: 1 }],
    TriggerList: [{ Tag: 'pit', XPosition: 20, Geometry: [[0, 0], [4, 0], [0, 4]].map(([PointX, PointY]) => ({ PointX, PointY })) }],
    'Encounter List': [{ Tag: 'ambush', XPosition: 40 }],
  },
  'cave.are': { Tag: 'cave', Flags: 3, PlayerVsPlayer: 2 },
  'cave.git': { WaypointList: [{ Tag: 'mouth', XPosition: 7 }] },
  'guard.utc': {
    Tag: 'guard', FirstName: 'Guard', Description: 'Tall.', Race: 0, FactionID: 2, Appearance_Type: 1, PortraitId: 1, Gold: 7,
    Str: 15, Dex: 12, Con: 12, Int: 9, Wis: 10, Cha: 10, HitPoints: 20, CurrentHitPoints: 18, MaxHitPoints: 26, GoodEvil: 80,
    LawfulChaotic: 10, ChallengeRating: 2.5, Disarmable: 1, Conversation: 'talk', ScriptSpawn: 'mark',
    ClassList: [{ Class: 4, ClassLevel: 2 }, { Class: 2, ClassLevel: 1, MemorizedList1: [{ Spell: 1 }, { Spell: 1 }] }],
    FeatList: [{ Feat: 1 }, { Feat: 2 }], SkillList: [{ Rank: 0 }, { Rank: 4 }], SpecAbilityList: [{ Spell: 3 }],
    Equip_ItemList: [{ id: 16, EquippedRes: 'sword' }], ItemList: [{ InventoryRes: 'arrow' }],
    VarTable: [{ Name: 'rank', Type: 1, Value: 3 }],
  },
  'orc.utc': { Tag: 'orc', Race: 6, FactionID: 1, HitPoints: 5, CurrentHitPoints: 5, MaxHitPoints: 5, GoodEvil: 0 },
  'sword.uti': {
    Tag: 'sword', LocalizedName: 'Sword', DescIdentified: 'Sharp.', Description: 'A blade.', BaseItem: 1, Identified: 1, Cost: 90,
    Charges: 3, ModelPart1: 23, PropertiesList: [{ PropertyName: 0, Subtype: 0, CostValue: 2 }],
  },
  'arrow.uti': { Tag: 'arrow', BaseItem: 2, StackSize: 4, Identified: 1, Cost: 8 },
  'bag.uti': { Tag: 'bag', BaseItem: 3 },
  'coins.uti': { BaseItem: 76 },
  'chest.utp': { Tag: 'chest', HP: 9, CurrentHP: 9, HasInventory: 1, TrapType: 5 },
  'shop.utm': { Tag: 'shop', OnOpenStore: 'mark', StoreList: [{ ItemList: [{ InventoryRes: 'arrow', Infinite: 1 }] }] },
  'talk.dlg': {
    EndConversation: 'mark', EndConverAbort: 'aborted', StartingList: [{ Index: 1, Active: 'never' }, { Index: 0 }],
    EntryList: [
      { Text: 'Hail, <FirstName>. Pay <CUSTOM100>.', RepliesList: [{ Index: 1, Active: 'never' }, { Index: 0 }, { Index: 2 }] },
      { Text: 'Thanks.', Quest: 'rats', QuestEntry: 2 },
    ],
    ReplyList: [
      { Text: 'I will pay.', Script: 'pay', ActionParams: [{ Key: 'price', Value: '5' }], EntriesList: [{ Index: 1 }] },
      { Text: 'Hidden.' }, { Text: 'I will not.' },
    ],
  },
  'baseitems.2da': table('Stacking RangedWeapon Container EquipableSlots', { 1: '1 **** 0 0x30', 2: '10 1 0 0x800', 3: '1 **** 1 0', 76: '500 **** 0 0' }),
  'racialtypes.2da': table('ConAdjust PlayerRace', { 0: '2 1' }),
  'appearance.2da': table('SIZECATEGORY', { 1: '2' }),
  'portraits.2da': table('BaseResRef', { 1: 'guard_', 2: 'cat_' }),
  'classes.2da': table('AttackBonusTable', { 2: 'slow', 4: 'fast' }),
  'fast.2da': table('BAB', { 0: '1', 1: '2' }),
  'slow.2da': table('BAB', { 0: '0' }),
  'exptable.2da': table('Level XP', { 0: '1 0', 1: '2 1000', 2: '3 3000' }),
  'feat.2da': table('USESPERDAY SPELLID Constant', { 1: '**** **** FEAT_A', 2: '1 1 FEAT_B' }),
  'iprp_feats.2da': table('FeatIndex', { 0: '9' }),
  'skills.2da': table('Untrained KeyAbility Constant', { 0: '0 CHA SKILL_A', 1: '1 DEX SKILL_B' }),
  'spells.2da': table('ImpactScript Master', { 1: 'spell ****', 2: 'spell 1' }),
  'itempropdef.2da': table('CostTableResRef Param1ResRef', { 0: '1 ****', 44: '18 9' }),
  'traps.2da': table('TrapScript DetectDCMod DisarmDCMod', { 1: 'mark 10 22' }),
  'vfx_persistent.2da': table('SHAPE RADIUS ONENTER', { 0: 'C 5 mark' }),
}

const API = `#define ENGINE_STRUCTURE_0 effect
  void Hook(); void PrintString(string text); void DelayCommand(float seconds, action what);`
const SCRIPTS = {
  nwscript: API,
  mark: 'void main() { Hook(); }',
  spell: 'void main() { Hook(); }',
  pay: 'void main() { Hook(); }',
  aborted: 'void main() { PrintString("aborted"); }',
  never: 'int StartingConditional() { return 0; }',
}

function bytesOf(name, content) {
  if (typeof content === 'string') return Buffer.from(content)
  return writeGff({ fileType: `${name.slice(-3).toUpperCase()} `, version: 'V3.2', root: struct(content) })
}

/** `sources` are more scripts, or other ones. */
export function modScripts(sources = {}) {
  const texts = Object.entries({ ...SCRIPTS, ...sources }).map(([name, text]) => [`${name}.nss`, text])
  const files = new Map(
    [...Object.entries(MOD), ...texts].map(([path, content]) => {
      const bytes = bytesOf(path, content)
      return [path, { path, bytes, hash: hashOf(bytes) }]
    }),
  )
  return new Scripts(
    { source: (name) => files.get(name), resources: (names) => names.map((name) => files.get(name)) },
    {},
  )
}

const scripts = modScripts()
const { modelled, helpers } = catalogOf(undefined)

/**
 * Gives a new world's actions, as the module calls them. `as(id)` gives them for another caller. Each script of the mod
 * calls the function given to `onScript`, with the actions of its own object.
 */
export function game(options = {}) {
  let hook = () => {}
  const world = new World(scripts, { ...options, actions: { Hook: ({ self }) => hook(as(self), self) } })
  const as = (self) =>
    new Proxy(extras, {
      get: (_, name) =>
        extras[name] ??
        ((...args) => {
          called.add(name)
          const handler = modelled.get(name) ?? helpers.get(name) ?? helpers.get(`Modbuild_${name}`)
          const result = handler({ world, self, invalid: NONE }, ...args)
          return typeof result === 'boolean' ? Number(result) : result
        }),
    })
  const extras = {
    world,
    as,
    onScript: (work) => {
      hook = work
    },
    at: (x, y = 0, area = 'yard') => g.Location(g.GetObjectByTag(area, 0), [x, y, 0], 0),
    make: (resref, x = 0, y = 0) => g.CreateObject({ chest: 64, shop: 128 }[resref] ?? 1, resref, g.at(x, y), 0, ''),
    give: (resref, owner, count = 1) => g.CreateItemOnObject(resref, owner, count, ''),
    apply: (effect, target, seconds) =>
      g.ApplyEffectToObject(seconds ? TEMPORARY : PERMANENT, effect, target, seconds ?? 0),
    /** Goes through a `GetFirst…` and `GetNext…` pair. */
    all: (noun, ...args) => {
      const found = []
      const isEnd = (one) => one === NONE || one.durationType === -1
      for (let one = g[`GetFirst${noun}`](...args); !isEnd(one); one = g[`GetNext${noun}`](...args)) found.push(one)
      return found
    },
  }
  const g = as(0)
  return g
}
