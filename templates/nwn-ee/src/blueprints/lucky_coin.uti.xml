<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="UTI">
  <struct id="4294967295">
    <resref label="TemplateResRef">lucky_coin</resref>
    <exostring label="Tag">lucky_coin</exostring>
    <locstring label="LocalizedName" strref="4294967295">
      <string language="0">Lucky Coin</string>
    </locstring>
    <locstring label="Description" strref="4294967295"/>
    <locstring label="DescIdentified" strref="4294967295">
      <string language="0">It is still wet.</string>
    </locstring>
    <sint32 label="BaseItem">24</sint32>
    <uint16_t label="StackSize">1</uint16_t>
    <uint32_t label="Cost">5</uint32_t>
    <byte label="Charges">0</byte>
    <byte label="Plot">0</byte>
    <byte label="Stolen">0</byte>
    <byte label="Cursed">0</byte>
    <byte label="Identified">1</byte>
    <list label="PropertiesList"/>
    <exostring label="Comment"></exostring>
    <uint32_t label="AddCost">5</uint32_t>
    <byte label="ModelPart1">1</byte>
    <byte label="PaletteID">0</byte>
  </struct>
</gff3>
