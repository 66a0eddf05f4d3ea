// modbuild writes this include. It has a constant for each named row and text.
#include "modbuild_names"

int GetRumourPrice(int nRow)
{
    return StringToInt(Get2DAString("rumours", "Price", nRow));
}

string GetRumour(int nRow)
{
    string sStrRef = Get2DAString("rumours", "Text", nRow);
    return GetStringByStrRef(sStrRef == "" ? STRREF_RUMOUR_NONE : StringToInt(sStrRef));
}
