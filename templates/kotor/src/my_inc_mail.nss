// An object's flags are numbered, not named. Choose one that its other scripts do not use.
const int FLAG_DELIVERED = 50;

int HasMail(object oCourier)
{
    return !GetLocalBoolean(oCourier, FLAG_DELIVERED);
}

void DeliverMail(object oCourier, object oPlayer)
{
    if (!HasMail(oCourier)) return;
    SetLocalBoolean(oCourier, FLAG_DELIVERED, TRUE);
    CreateItemOnObject("my_message", oPlayer);
}
