// The rules of the well. This file has no main(), so it is only included, by scripts and by tests.

const string WISHED = "wished";

int MayWish(object oPlayer)
{
    return !GetLocalInt(oPlayer, WISHED);
}

// Each player gets one wish.
void GrantWish(object oPlayer)
{
    if (!MayWish(oPlayer)) return;
    SetLocalInt(oPlayer, WISHED, TRUE);
    CreateItemOnObject("lucky_coin", oPlayer);
}
