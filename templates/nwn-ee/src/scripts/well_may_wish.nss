#include "inc_well"

int StartingConditional()
{
    return MayWish(GetPCSpeaker());
}
