#include "modbuild_world"
#include "inc_well"

// This runs the well's own OnUsed script, which starts its conversation.
void UseTheWell(object oPlayer)
{
    FireEvent(GetObjectByTag("well"), EVENT_SCRIPT_PLACEABLE_ON_USED, oPlayer);
}

void TestAWishGivesTheCoin()
{
    object oPlayer = CreatePlayer("Ann");
    UseTheWell(oPlayer);
    AssertString(GetSpokenLine(), "The water stirs, as if it were listening.");
    ChooseReply("Make a wish.");
    AssertString(GetName(GetItemPossessedBy(oPlayer, "lucky_coin")), "Lucky Coin");

    UseTheWell(oPlayer);
    AssertString(GetSpokenLine(), "The water lies still.");
    AssertInt(CountReplies(), 0);
}

void TestEachPlayersWishIsSaved()
{
    object oAnn = CreatePlayer("Ann");
    GrantWish(oAnn);
    sqlquery sqlQuery = SqlPrepareQueryObject(oAnn, "SELECT stage FROM quests WHERE name = 'well'");
    AssertTrue(SqlStep(sqlQuery), "the quest has a row");
    AssertInt(SqlGetInt(sqlQuery, 0), WISH_GRANTED);
    AssertFalse(MayWish(oAnn));
    AssertTrue(MayWish(CreatePlayer("Bob")));
}

void TestANewPlayerIsWelcomed()
{
    FireEvent(GetModule(), EVENT_SCRIPT_MODULE_ON_CLIENT_ENTER, CreatePlayer("Ann"));
    AssertString(GetCallArgument("SendMessageToPC", 1), "Welcome, Ann. Try the well.");
}
