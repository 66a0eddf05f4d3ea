// For a line of a conversation: sells the player a rumour.
#include "inc_rumours"

void main()
{
    object oPlayer = GetPCSpeaker();
    int nRow = d2() == 1 ? RUMOURS_MILL : RUMOURS_BRIDGE;
    if (GetGold(oPlayer) < GetRumourPrice(nRow)) return;
    TakeGoldFromCreature(GetRumourPrice(nRow), oPlayer, TRUE);
    SpeakString(GetRumour(nRow));
}
