// The rules of the well. This file has no main(), so it is only included, by scripts and by tests.

const string WELL_QUEST = "well";
const int WISH_GRANTED = 1;

// Each player has a database, which the game saves with the character. So a quest is not lost when the player leaves.
sqlquery QuestQuery(object oPlayer, string sSql, string sQuest)
{
    SqlStep(SqlPrepareQueryObject(oPlayer, "CREATE TABLE IF NOT EXISTS quests (name TEXT PRIMARY KEY, stage INTEGER)"));
    sqlquery sqlQuery = SqlPrepareQueryObject(oPlayer, sSql);
    SqlBindString(sqlQuery, "@name", sQuest);
    return sqlQuery;
}

int GetQuestStage(object oPlayer, string sQuest)
{
    sqlquery sqlQuery = QuestQuery(oPlayer, "SELECT stage FROM quests WHERE name = @name", sQuest);
    return SqlStep(sqlQuery) ? SqlGetInt(sqlQuery, 0) : 0;
}

void SetQuestStage(object oPlayer, string sQuest, int nStage)
{
    sqlquery sqlQuery = QuestQuery(oPlayer, "INSERT OR REPLACE INTO quests VALUES (@name, @stage)", sQuest);
    SqlBindInt(sqlQuery, "@stage", nStage);
    SqlStep(sqlQuery);
}

int MayWish(object oPlayer)
{
    return GetQuestStage(oPlayer, WELL_QUEST) < WISH_GRANTED;
}

// Each player gets one wish.
void GrantWish(object oPlayer)
{
    if (!MayWish(oPlayer)) return;
    SetQuestStage(oPlayer, WELL_QUEST, WISH_GRANTED);
    CreateItemOnObject("lucky_coin", oPlayer);
}
