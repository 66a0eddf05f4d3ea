void main()
{
    ActionStartConversation(GetLastUsedBy(), "", TRUE, FALSE);
}
