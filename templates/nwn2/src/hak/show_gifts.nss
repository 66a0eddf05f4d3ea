// For a module's "On PC Loaded" event.
#include "inc_gifts"

void main()
{
    object oPlayer = GetEnteringObject();
    if (!GetLocalInt(oPlayer, HAS_GIFT)) DisplayGuiScreen(oPlayer, "SCREEN_MY_GIFTS", FALSE, "my_gifts.xml");
}
