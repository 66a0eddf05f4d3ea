#include "modbuild_test"
#include "inc_well"

void TestAWishGivesTheCoin()
{
    object oPlayer = CreatePlayer("Ann");
    GrantWish(oPlayer);
    AssertString(GetName(GetItemPossessedBy(oPlayer, "lucky_coin")), "Lucky Coin");
}

void TestEachPlayerHasOneWish()
{
    object oAnn = CreatePlayer("Ann");
    GrantWish(oAnn);
    AssertFalse(MayWish(oAnn));
    AssertTrue(MayWish(CreatePlayer("Bob")));
}

void TestTheWellIsPlaced()
{
    AssertString(GetTag(GetArea(GetObjectByTag("well"))), "courtyard");
}
