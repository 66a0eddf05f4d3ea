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
