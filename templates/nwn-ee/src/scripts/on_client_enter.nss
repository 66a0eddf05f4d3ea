void main()
{
    object oPlayer = GetEnteringObject();
    SendMessageToPC(oPlayer, "Welcome, " + GetName(oPlayer) + ". Try the well.");
}
