<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="ARE">
  <struct id="4294967295">
    <locstring label="Name" strref="4294967295">
      <string language="0">Courtyard</string>
    </locstring>
    <exostring label="Tag">courtyard</exostring>
    <resref label="ResRef">courtyard</resref>
    <exostring label="Comments"></exostring>
    <sint32 label="ID">-1</sint32>
    <sint32 label="Creator_ID">-1</sint32>
    <uint32_t label="Version">1</uint32_t>
    <resref label="Tileset">tms01</resref>
    <sint32 label="Width">2</sint32>
    <sint32 label="Height">2</sint32>
    <uint32_t label="Flags">4</uint32_t>
    <sint32 label="ModSpotCheck">0</sint32>
    <sint32 label="ModListenCheck">0</sint32>
    <sint32 label="ChanceRain">0</sint32>
    <sint32 label="ChanceSnow">0</sint32>
    <sint32 label="ChanceLightning">0</sint32>
    <sint32 label="WindPower">0</sint32>
    <byte label="DayNightCycle">1</byte>
    <byte label="IsNight">0</byte>
    <byte label="LightingScheme">0</byte>
    <byte label="SkyBox">0</byte>
    <byte label="NoRest">0</byte>
    <byte label="PlayerVsPlayer">0</byte>
    <byte label="SunFogAmount">0</byte>
    <byte label="MoonFogAmount">0</byte>
    <byte label="MoonShadows">0</byte>
    <byte label="SunShadows">1</byte>
    <byte label="ShadowOpacity">50</byte>
    <uint32_t label="SunAmbientColor">5263440</uint32_t>
    <uint32_t label="SunDiffuseColor">14741759</uint32_t>
    <uint32_t label="SunFogColor">9470064</uint32_t>
    <uint32_t label="MoonAmbientColor">2101264</uint32_t>
    <uint32_t label="MoonDiffuseColor">8409152</uint32_t>
    <uint32_t label="MoonFogColor">2101264</uint32_t>
    <float label="FogClipDist">45.000000</float>
    <uint16_t label="LoadScreenID">0</uint16_t>
    <resref label="OnEnter"></resref>
    <resref label="OnExit"></resref>
    <resref label="OnHeartbeat"></resref>
    <resref label="OnUserDefined"></resref>
    <list label="Expansion_List"/>
    <list label="Tile_List">
      <struct id="1">
        <sint32 label="Tile_ID">12</sint32>
        <sint32 label="Tile_Orientation">0</sint32>
        <sint32 label="Tile_Height">0</sint32>
        <byte label="Tile_MainLight1">0</byte>
        <byte label="Tile_MainLight2">0</byte>
        <byte label="Tile_SrcLight1">0</byte>
        <byte label="Tile_SrcLight2">0</byte>
        <byte label="Tile_AnimLoop1">1</byte>
        <byte label="Tile_AnimLoop2">1</byte>
        <byte label="Tile_AnimLoop3">1</byte>
      </struct>
      <struct id="1">
        <sint32 label="Tile_ID">12</sint32>
        <sint32 label="Tile_Orientation">0</sint32>
        <sint32 label="Tile_Height">0</sint32>
        <byte label="Tile_MainLight1">0</byte>
        <byte label="Tile_MainLight2">0</byte>
        <byte label="Tile_SrcLight1">0</byte>
        <byte label="Tile_SrcLight2">0</byte>
        <byte label="Tile_AnimLoop1">1</byte>
        <byte label="Tile_AnimLoop2">1</byte>
        <byte label="Tile_AnimLoop3">1</byte>
      </struct>
      <struct id="1">
        <sint32 label="Tile_ID">12</sint32>
        <sint32 label="Tile_Orientation">0</sint32>
        <sint32 label="Tile_Height">0</sint32>
        <byte label="Tile_MainLight1">0</byte>
        <byte label="Tile_MainLight2">0</byte>
        <byte label="Tile_SrcLight1">0</byte>
        <byte label="Tile_SrcLight2">0</byte>
        <byte label="Tile_AnimLoop1">1</byte>
        <byte label="Tile_AnimLoop2">1</byte>
        <byte label="Tile_AnimLoop3">1</byte>
      </struct>
      <struct id="1">
        <sint32 label="Tile_ID">12</sint32>
        <sint32 label="Tile_Orientation">0</sint32>
        <sint32 label="Tile_Height">0</sint32>
        <byte label="Tile_MainLight1">0</byte>
        <byte label="Tile_MainLight2">0</byte>
        <byte label="Tile_SrcLight1">0</byte>
        <byte label="Tile_SrcLight2">0</byte>
        <byte label="Tile_AnimLoop1">1</byte>
        <byte label="Tile_AnimLoop2">1</byte>
        <byte label="Tile_AnimLoop3">1</byte>
      </struct>
    </list>
  </struct>
</gff3>
