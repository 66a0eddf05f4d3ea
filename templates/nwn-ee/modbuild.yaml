game: nwn-ee

# modbuild looks for the game by itself. If "modbuild doctor" does not find it, name its folder:
# gameData: C:/Games/Neverwinter Nights

targets:
  module:
    out: my_module.mod
    sources: src
