# Written by modbuild. Commit this file.
# Saved games and characters hold these numbers, so never change or remove one, even if its name is no longer used.

version: 1
numbers:
  customization_items.ID:
    rain cap: 1174
  customization_items.MeshID:
    rain cap/rain_cap.cmeshx: 1823
  customization_items.VariantID:
    oilskin: 716
