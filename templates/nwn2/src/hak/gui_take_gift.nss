// The buttons of my_gifts.xml run this on the player. A client can send any argument, so none is trusted.
#include "inc_gifts"

void main(string sRow)
{
    int nGold = ClaimGift(OBJECT_SELF, StringToInt(sRow));
    if (nGold > 0) GiveGoldToCreature(OBJECT_SELF, nGold);
}
