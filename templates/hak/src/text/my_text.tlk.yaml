# Each text has a name. Tables write it as tlk:rumour_mill, and scripts as STRREF_RUMOUR_MILL.
language: english
entries:
  rumour_mill: They say the old mill turns at night, with no wind at all.
  rumour_bridge: The toll at the bridge has doubled, and so have the guards.
  rumour_none: I have heard nothing new.
