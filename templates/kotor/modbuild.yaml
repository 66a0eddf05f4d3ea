# For The Sith Lords, write kotor2.
game: kotor

# Scripts can call only a few of the game's functions until you name its folder:
# gameData: C:/Games/swkotor

targets:
  override:
    out: override/
    sources: src
    # The game needs only the compiled scripts.
    omit: "*.nss"

  # This target would make an installer for TSLPatcher and HoloPatcher. Use it in place of the one above:
  # installer: { format: tslpatcher, out: my_mod/, sources: src }
