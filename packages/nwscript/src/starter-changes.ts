export interface StarterChanges {
  /** Matches the lines that the game has nothing like. */
  readonly lacks: RegExp
  /** These are the game's own functions, one to a line. Each takes the place of NWN:EE's of that name. */
  readonly declares: string
}

const NWN2: StarterChanges = {
  lacks: /STRUCTURE_[5-7]|Sql|EVENT_SCRIPT_/,
  declares: `
/* 8 */ void ExecuteScript(string script, object self);
/* 9 */ void ClearAllActions(int alsoCombat = FALSE);
/* 31 */ object CreateItemOnObject(string blueprint, object owner = OBJECT_SELF, int count = 1, string tag = "", int tells = TRUE);
/* 180 */ effect EffectVisualEffect(int row, int misses = FALSE);
/* 204 */ void ActionStartConversation(object with, string dialog = "", int isPrivate = FALSE, int greets = TRUE, int fromAfar = FALSE, int hidesBars = FALSE);
/* 241 */ void DestroyObject(object which, float seconds = 0.0, int tells = TRUE);
/* 253 */ string GetName(object of);
/* 255 */ int BeginConversation(string dialog = "", object with = OBJECT_INVALID, int skipsGreeting = FALSE);
/* 322 */ void GiveGoldToCreature(object creature, int gold, int tells = TRUE);
/* 444 */ void TakeGoldFromCreature(int gold, object creature, int destroys = FALSE, int tells = TRUE);
/* 526 */ void FloatingTextStringOnCreature(string text, object creature, int toFaction = TRUE, float seconds = 5.0, int firstColour = 0xFFFFFFFF, int lastColour = 0xFFFFFFFF, float speed = 0.0, vector direction = []);
/* 548 */ object GetFirstPC(int owned = TRUE);
/* 549 */ object GetNextPC(int owned = TRUE);
/* 850 */ void DisplayGuiScreen(object player, string screen, int isModal, string file = "", int overrides = FALSE);
/* 882 */ void CloseGUIScreen(object player, string screen);
/* 888 */ void SetGUIObjectText(object player, string screen, string name, int strref, string text);
`,
}

const KOTOR: StarterChanges = {
  lacks:
    /STRUCTURE_[4-7]|Sql|EVENT_SCRIPT_|EffectHaste|VFX_|Local(Int|Float|String|Object)|GetResRef|Get2DAString|ActionStartConversation/,
  declares: `
/* 8 */ void ExecuteScript(string script, object self, int variable = -1);
/* 9 */ void ClearAllActions();
/* 31 */ object CreateItemOnObject(string blueprint, object owner = OBJECT_SELF, int count = 1);
/* 66 */ int FindSubString(string text, string part);
/* 180 */ effect EffectVisualEffect(int row, int misses = FALSE);
/* 239 */ string GetStringByStrRef(int strref);
/* 241 */ void DestroyObject(object which, float seconds = 0.0, int atOnce = FALSE, float untilFade = 0.0);
/* 243 */ object CreateObject(int objectType, string blueprint, location at, int appears = FALSE);
/* 253 */ string GetName(object of);
/* 367 */ void AddJournalQuestEntry(string quest, int state, int lowers = FALSE);
/* 526 */ void FloatingTextStringOnCreature(string text, object creature, int toFaction = TRUE);
/* 578 */ int GetGlobalBoolean(string name);
/* 579 */ void SetGlobalBoolean(string name, int value);
/* 580 */ int GetGlobalNumber(string name);
/* 581 */ void SetGlobalNumber(string name, int value);
/* 679 */ int GetLocalBoolean(object holder, int slot);
/* 680 */ void SetLocalBoolean(object holder, int slot, int value);
/* 681 */ int GetLocalNumber(object holder, int slot);
/* 682 */ void SetLocalNumber(object holder, int slot, int value);
`,
}

const KOTOR2: StarterChanges = {
  lacks: KOTOR.lacks,
  declares: `${KOTOR.declares}
/* 31 */ object CreateItemOnObject(string blueprint, object owner = OBJECT_SELF, int count = 1, int isSilent = FALSE);
/* 241 */ void DestroyObject(object which, float seconds = 0.0, int atOnce = FALSE, float untilFade = 0.0, int isSilent = FALSE);
`,
}

/** Ordinals, types and defaults are each game's own, so scripts come out as with the game's `nwscript.nss`. */
export const STARTER_CHANGES: ReadonlyMap<string, StarterChanges | undefined> = new Map([
  ['nwn-ee', undefined],
  ['nwn2', NWN2],
  ['kotor', KOTOR],
  ['kotor2', KOTOR2],
])
