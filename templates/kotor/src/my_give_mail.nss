#include "my_inc_mail"

void main()
{
    DeliverMail(OBJECT_SELF, GetPCSpeaker());
}
