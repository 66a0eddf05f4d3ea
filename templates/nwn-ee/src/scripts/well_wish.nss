#include "inc_well"

void main()
{
    GrantWish(GetPCSpeaker());
}
