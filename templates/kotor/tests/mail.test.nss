#include "modbuild_test"
#include "my_inc_mail"

void TestTheMessageIsDeliveredOnce()
{
    object oAnn = CreatePlayer("Ann");
    object oBob = CreatePlayer("Bob");
    DeliverMail(OBJECT_SELF, oAnn);
    DeliverMail(OBJECT_SELF, oBob);
    AssertString(GetName(GetItemPossessedBy(oAnn, "my_message")), "Message");
    AssertFalse(GetIsObjectValid(GetItemPossessedBy(oBob, "my_message")));
}
