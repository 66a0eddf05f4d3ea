#include "modbuild_test"
#include "inc_gifts"

void TestAPlayerGetsOneGift()
{
    object oPlayer = CreatePlayer("Ann");
    AssertInt(ClaimGift(oPlayer, 1), 500);
    AssertInt(ClaimGift(oPlayer, 0), 0, "a second gift");
}

void TestARowThatIsNotThereCostsNothing()
{
    object oPlayer = CreatePlayer("Ann");
    AssertInt(ClaimGift(oPlayer, 99), 0);
    AssertInt(ClaimGift(oPlayer, 0), 50);
}
