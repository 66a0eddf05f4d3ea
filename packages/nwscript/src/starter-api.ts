import type { SourceFile } from '@modbuild/contract'
import { DEFAULT_GAME } from '@modbuild/games'
import { STARTER_CHANGES } from './starter-changes.ts'
import { type Reading, Unit } from './unit.ts'

export const API_FILE = 'nwscript.nss'

export interface ParsedApi {
  readonly api: Unit
  /** If `api` holds only some of the engine's functions, this gives the ordinal of each. */
  readonly ordinals?: readonly number[]
}

/** The number before each function is its ordinal in NWN:EE, so scripts built with this run in the game. */
const SOURCE = `
#define ENGINE_STRUCTURE_0 effect
#define ENGINE_STRUCTURE_1 event
#define ENGINE_STRUCTURE_2 location
#define ENGINE_STRUCTURE_3 talent
#define ENGINE_STRUCTURE_4 itemproperty
#define ENGINE_STRUCTURE_5 sqlquery
#define ENGINE_STRUCTURE_6 cassowary
#define ENGINE_STRUCTURE_7 json

int FALSE = 0, TRUE = 1;
int TALKVOLUME_TALK = 0, TALKVOLUME_WHISPER = 1, TALKVOLUME_SHOUT = 2;
int DURATION_TYPE_INSTANT = 0, DURATION_TYPE_TEMPORARY = 1, DURATION_TYPE_PERMANENT = 2;
int OBJECT_TYPE_CREATURE = 1, OBJECT_TYPE_ITEM = 2, OBJECT_TYPE_WAYPOINT = 32, OBJECT_TYPE_PLACEABLE = 64;
int GENDER_MALE = 0, GENDER_FEMALE = 1;
int EVENT_SCRIPT_MODULE_ON_MODULE_LOAD = 3002, EVENT_SCRIPT_MODULE_ON_CLIENT_ENTER = 3004;
int EVENT_SCRIPT_PLACEABLE_ON_USED = 9012;
int VFX_IMP_HEALING_S = 69, VFX_DUR_LIGHT_YELLOW_10 = 158;

/* 0 */ int Random(int below);
/* 1 */ void PrintString(string text);
/* 3 */ string FloatToString(float value, int width = 18, int decimals = 9);
/* 4 */ void PrintInteger(int value);
/* 6 */ void AssignCommand(object actor, action what);
/* 7 */ void DelayCommand(float seconds, action what);
/* 8 */ void ExecuteScript(string script, object self = OBJECT_SELF);
/* 9 */ void ClearAllActions(int alsoCombat = FALSE, object actor = OBJECT_SELF);
/* 20 */ void ActionRandomWalk();
/* 22 */ void ActionMoveToObject(object goal, int runs = FALSE, float range = 1.0);
/* 24 */ object GetArea(object of);
/* 25 */ object GetEnteringObject();
/* 26 */ object GetExitingObject();
/* 27 */ vector GetPosition(object of);
/* 30 */ object GetItemPossessedBy(object owner, string tag);
/* 31 */ object CreateItemOnObject(string blueprint, object owner = OBJECT_SELF, int count = 1, string tag = "");
/* 39 */ void ActionSpeakString(string text, int volume = TALKVOLUME_TALK);
/* 42 */ int GetIsObjectValid(object which);
/* 51 */ int GetLocalInt(object holder, string name);
/* 52 */ float GetLocalFloat(object holder, string name);
/* 53 */ string GetLocalString(object holder, string name);
/* 54 */ object GetLocalObject(object holder, string name);
/* 55 */ void SetLocalInt(object holder, string name, int value);
/* 56 */ void SetLocalFloat(object holder, string name, float value);
/* 57 */ void SetLocalString(object holder, string name, string value);
/* 58 */ void SetLocalObject(object holder, string name, object value);
/* 59 */ int GetStringLength(string text);
/* 65 */ string GetSubString(string text, int from, int count);
/* 66 */ int FindSubString(string text, string part, int from = 0);
/* 76 */ float sqrt(float value);
/* 77 */ int abs(int value);
/* 78 */ effect EffectHeal(int points);
/* 92 */ string IntToString(int value);
/* 95 */ int d2(int dice = 1);
/* 97 */ int d4(int dice = 1);
/* 98 */ int d6(int dice = 1);
/* 99 */ int d8(int dice = 1);
/* 100 */ int d10(int dice = 1);
/* 101 */ int d12(int dice = 1);
/* 102 */ int d20(int dice = 1);
/* 103 */ int d100(int dice = 1);
/* 142 */ vector Vector(float x = 0.0, float y = 0.0, float z = 0.0);
/* 168 */ string GetTag(object of);
/* 180 */ effect EffectVisualEffect(int row, int misses = FALSE, float scale = 1.0, vector shift = [], vector turn = []);
/* 197 */ object GetWaypointByTag(string tag);
/* 200 */ object GetObjectByTag(string tag, int nth = 0);
/* 204 */ void ActionStartConversation(object with, string dialog = "", int isPrivate = FALSE, int greets = TRUE);
/* 213 */ location GetLocation(object of);
/* 217 */ int GetIsPC(object creature);
/* 220 */ void ApplyEffectToObject(int durationType, effect what, object target, float seconds = 0.0);
/* 221 */ void SpeakString(string text, int volume = TALKVOLUME_TALK);
/* 230 */ float IntToFloat(int value);
/* 231 */ int FloatToInt(float value);
/* 232 */ int StringToInt(string text);
/* 238 */ object GetPCSpeaker();
/* 239 */ string GetStringByStrRef(int strref, int gender = GENDER_MALE);
/* 241 */ void DestroyObject(object which, float seconds = 0.0);
/* 242 */ object GetModule();
/* 243 */ object CreateObject(int objectType, string blueprint, location at, int appears = FALSE, string tag = "");
/* 253 */ string GetName(object of, int original = FALSE);
/* 254 */ object GetLastSpeaker();
/* 255 */ int BeginConversation(string dialog = "", object with = OBJECT_INVALID);
/* 265 */ void DeleteLocalInt(object holder, string name);
/* 270 */ effect EffectHaste();
/* 284 */ void SetCustomToken(int token, string text);
/* 322 */ void GiveGoldToCreature(object creature, int gold);
/* 330 */ object GetLastUsedBy();
/* 367 */ void AddJournalQuestEntry(string quest, int state, object player, int party = TRUE, int all = FALSE, int lowers = FALSE);
/* 374 */ void SendMessageToPC(object player, string text);
/* 393 */ void GiveXPToCreature(object creature, int points);
/* 418 */ int GetGold(object owner = OBJECT_SELF);
/* 444 */ void TakeGoldFromCreature(int gold, object creature, int destroys = FALSE);
/* 526 */ void FloatingTextStringOnCreature(string text, object creature, int toFaction = TRUE, int toChat = TRUE);
/* 548 */ object GetFirstPC();
/* 549 */ object GetNextPC();
/* 560 */ void WriteTimestampedLogEntry(string text);
/* 582 */ string GetResRef(object of);
/* 710 */ string Get2DAString(string table, string column, int row);
/* 922 */ string SqlGetError(sqlquery query);
/* 923 */ sqlquery SqlPrepareQueryCampaign(string database, string sql);
/* 924 */ sqlquery SqlPrepareQueryObject(object holder, string sql);
/* 925 */ void SqlBindInt(sqlquery query, string name, int value);
/* 927 */ void SqlBindString(sqlquery query, string name, string value);
/* 930 */ int SqlStep(sqlquery query);
/* 931 */ int SqlGetInt(sqlquery query, int column);
/* 933 */ string SqlGetString(sqlquery query, int column);
`

function nameIn(line: string): string | undefined {
  return /(\w+)(\(| =)/.exec(line)?.[1]
}

function sourceFor(game: string): string {
  const changes = STARTER_CHANGES.get(game)
  if (!changes) return SOURCE
  const own = new Map(changes.declares.split('\n').map((line) => [nameIn(line), line]))
  const isKept = (line: string): boolean => !own.has(nameIn(line) ?? '') && !changes.lacks.test(line)
  return [...SOURCE.split('\n').filter(isKept), ...own.values()].join('\n')
}

/** A game without a starter API is given that of NWN:EE, which may be wrong for it. */
export function hasStarterApi(game: string = DEFAULT_GAME): boolean {
  return STARTER_CHANGES.has(game)
}

/**
 * Gives a small part of the engine's interface, for when there is no game data. The real `nwscript.nss` belongs to the
 * game's publisher. It is enough for the sample module and the templates.
 */
export function starterApi(game: string = DEFAULT_GAME): { api: Unit; ordinals: number[] } {
  const source = sourceFor(game)
  return {
    api: new Unit('modbuild:nwscript.nss', Buffer.from(source), { encoding: 'windows-1252', allowsDefine: true }),
    ordinals: Array.from(source.matchAll(/^\/\* (\d+)/gm), (match) => Number(match[1])),
  }
}

/** Parses the game's `nwscript.nss`, or gives the starter API if there is none. */
export function apiOf(file: Omit<SourceFile, 'hash'> | undefined, reading: Reading, game?: string): ParsedApi {
  return file ? { api: new Unit(file.path, file.bytes, { ...reading, allowsDefine: true }) } : starterApi(game)
}
