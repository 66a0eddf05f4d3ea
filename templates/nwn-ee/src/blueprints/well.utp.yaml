LocName: Wishing Well
Description: Coins glint at the bottom.
Appearance: 106
Faction: Commoner
Plot: yes
Conversation: well
OnUsed: well_used
