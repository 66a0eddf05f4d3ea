<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="UTI">
  <struct id="4294967295">
    <resref label="TemplateResRef">my_message</resref>
    <exostring label="Tag">my_message</exostring>
    <locstring label="LocalizedName" strref="4294967295">
      <string language="0">Message</string>
    </locstring>
    <locstring label="Description" strref="4294967295"/>
    <locstring label="DescIdentified" strref="4294967295">
      <string language="0">Meet me in the cantina. Come alone.</string>
    </locstring>
    <sint32 label="BaseItem">24</sint32>
    <byte label="ModelVariation">1</byte>
    <uint16_t label="StackSize">1</uint16_t>
    <uint32_t label="Cost">0</uint32_t>
    <uint32_t label="AddCost">0</uint32_t>
    <byte label="Charges">0</byte>
    <byte label="Plot">0</byte>
    <byte label="Stolen">0</byte>
    <byte label="PaletteID">0</byte>
    <byte label="Identified">1</byte>
    <list label="PropertiesList"/>
    <exostring label="Comment"></exostring>
  </struct>
</gff3>
