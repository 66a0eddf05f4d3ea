game: nwn-ee

# modbuild looks for the game by itself. If "modbuild doctor" does not find it, name its folder:
# gameData: C:/Games/Neverwinter Nights

targets:
  text:
    out: my_text.tlk
    sources: src/text
  hak:
    out: my_hak.hak
    sources: src/hak
    uses: text
