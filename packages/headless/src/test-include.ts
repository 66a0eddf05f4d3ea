import { TEST_INCLUDE, WORLD_INCLUDE } from '@modbuild/nwscript'

/** These are added to `nwscript.nss`, with ordinals that no game has. Scripts reach them through the include. */
const TEST_ACTIONS = `
void Modbuild_Fail(string note, string found = "", string wanted = "");
string Modbuild_Describe(object which);
void Modbuild_Advance(float seconds);
void Modbuild_Seed(int seed);
object Modbuild_CreatePlayer(string name);
`

export const FIRST_TEST_ORDINAL = 0xff00

/** The include uses only what every game's `nwscript.nss` has. */
const TEST_SOURCE = `
void FailTest(string sNote) { Modbuild_Fail(sNote); }
void AssertTrue(int bValue, string sNote = "") { if (!bValue) Modbuild_Fail(sNote, "FALSE", "TRUE"); }
void AssertFalse(int bValue, string sNote = "") { if (bValue) Modbuild_Fail(sNote, IntToString(bValue), "FALSE"); }
void AssertInt(int nActual, int nExpected, string sNote = "")
{
    if (nActual != nExpected) Modbuild_Fail(sNote, IntToString(nActual), IntToString(nExpected));
}
void AssertFloat(float fActual, float fExpected, float fTolerance = 0.0001, string sNote = "")
{
    if (fActual == fExpected || (fActual - fExpected <= fTolerance && fExpected - fActual <= fTolerance)) return;
    Modbuild_Fail(sNote, FloatToString(fActual, 0, 6), FloatToString(fExpected, 0, 6));
}
void AssertString(string sActual, string sExpected, string sNote = "")
{
    if (sActual != sExpected) Modbuild_Fail(sNote, "\\"" + sActual + "\\"", "\\"" + sExpected + "\\"");
}
void AssertObject(object oActual, object oExpected, string sNote = "")
{
    if (oActual != oExpected) Modbuild_Fail(sNote, Modbuild_Describe(oActual), Modbuild_Describe(oExpected));
}
void AdvanceTime(float fSeconds) { Modbuild_Advance(fSeconds); }
void SeedDice(int nSeed) { Modbuild_Seed(nSeed); }
object CreatePlayer(string sName = "Player") { return Modbuild_CreatePlayer(sName); }
`

/** Each is the action `Modbuild_NAME`, and a function of the second include. A name of its own cannot clash with older tests. */
const WORLD_FUNCTIONS = `
object CreatePlayerFrom(string sBlueprint, string sName = "Player")
void FireEvent(object oTarget, int nEvent, object oCause = OBJECT_INVALID, object oSecond = OBJECT_INVALID)
void RunSpell(object oCaster, int nSpell, object oTarget, int nCasterLevel, int nSaveDC, int nMetaMagic = 0)
void StartConversation(object oPlayer, object oOwner, string sDialog = "")
string GetSpokenLine()
int CountReplies()
string GetReply(int nNth)
void ChooseReply(string sText)
void ChooseReplyAt(int nNth)
void AbortConversation()
void IgnoreAction(string sAction)
int CountCalls(string sAction)
string GetCallArgument(string sAction, int nArgument, int nCall = -1)
object GetCaller(string sAction, int nCall = -1)
`

export const VALUE_TYPES: readonly string[] = ['int', 'float', 'string', 'object', 'vector']

export function capitalized(type: string): string {
  const twoWords: Record<string, string> = { itemproperty: 'ItemProperty', sqlquery: 'SqlQuery' }
  return twoWords[type] ?? type[0].toUpperCase() + type.slice(1)
}

function worldFunctions(structures: readonly string[]): string[] {
  const supplies = [...VALUE_TYPES, ...structures].map(
    (type) => `void Supply${capitalized(type)}(string sAction, ${type} result, object oAbout = OBJECT_INVALID)`,
  )
  return [...WORLD_FUNCTIONS.trim().split('\n'), ...supplies]
}

/** `structures` are the game's own types, such as `effect`. */
export function testActions(structures: readonly string[]): string[] {
  const ofWorld = worldFunctions(structures).map((head) => `${head.replace(' ', ' Modbuild_')};`)
  return [...TEST_ACTIONS.trim().split('\n'), ...ofWorld]
}

export function includeSources(structures: readonly string[]): Map<string, string> {
  const functions = worldFunctions(structures).map((head) => {
    const [type, name, ...parameters] = head.replace(/ = [^,)]+/g, '').match(/\w+/g) as string[]
    const args = parameters.filter((_, index) => index % 2 === 1).join(', ')
    return `${head} { ${type === 'void' ? '' : 'return '}Modbuild_${name}(${args}); }`
  })
  const world = [`#include "${TEST_INCLUDE}"`, ...functions, ''].join('\n')
  return new Map([
    [TEST_INCLUDE, TEST_SOURCE],
    [WORLD_INCLUDE, world],
  ])
}
