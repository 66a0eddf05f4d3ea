#include "modbuild_test"
#include "inc_rumours"

void TestARowLeadsToItsText()
{
    AssertTrue(FindSubString(GetRumour(RUMOURS_MILL), "old mill") >= 0);
    AssertInt(GetRumourPrice(RUMOURS_BRIDGE), 20);
}

void TestAMissingRowHasAnAnswer()
{
    AssertString(GetRumour(999), "I have heard nothing new.");
}
