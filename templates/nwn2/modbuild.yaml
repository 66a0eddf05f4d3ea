game: nwn2

# Scripts can call only a few of the game's functions until you name its folder:
# gameData: C:/Games/Neverwinter Nights 2

targets:
  hak:
    out: my_hak.hak
    sources: src/hak
  # README.md says how to add a module. With a final /, it is a folder; my_module.mod would be one file.
  # module:
  #   out: my_module/
  #   sources: src/module
  #   uses: hak
