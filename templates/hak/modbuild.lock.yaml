# Written by modbuild. Commit this file.
# Saved games and characters hold these numbers, so never change or remove one, even if its name is no longer used.

version: 1
numbers:
  tlk:
    rumour_mill: 0
    rumour_bridge: 1
    rumour_none: 2
  rumours.2da:
    mill: 0
    bridge: 1
