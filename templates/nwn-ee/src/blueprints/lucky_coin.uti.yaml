# A field that is left out has the toolset's usual value. The tag is the file's name.
LocalizedName: Lucky Coin
DescIdentified: It is still wet.
BaseItem: 24 # With the game's data at hand, this can be the row's label, "miscsmall".
Cost: 5
AddCost: 5
