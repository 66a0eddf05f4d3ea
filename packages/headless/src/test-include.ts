/** These are added to `nwscript.nss`, with ordinals that no game has. Scripts reach them through the include. */
export const TEST_ACTIONS = `
void Modbuild_Fail(string note, string found = "", string wanted = "");
string Modbuild_Describe(object which);
void Modbuild_Advance(float seconds);
void Modbuild_Seed(int seed);
object Modbuild_CreatePlayer(string name);
`

export const FIRST_TEST_ORDINAL = 0xff00

/** The include uses only what every game's `nwscript.nss` has. */
export const TEST_SOURCE = `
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
