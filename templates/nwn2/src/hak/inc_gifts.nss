const string HAS_GIFT = "has_gift";

// Gives the gold of a row of gifts.2da. A player gets one gift, and after that 0.
int ClaimGift(object oPlayer, int nRow)
{
    if (GetLocalInt(oPlayer, HAS_GIFT)) return 0;
    int nGold = StringToInt(Get2DAString("gifts", "Gold", nRow));
    SetLocalInt(oPlayer, HAS_GIFT, nGold > 0);
    return nGold;
}
