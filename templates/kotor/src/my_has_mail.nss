#include "my_inc_mail"

int StartingConditional()
{
    return HasMail(OBJECT_SELF);
}
