<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="IFO">
  <struct id="4294967295">
    <locstring label="Mod_Name" strref="4294967295">
      <string language="0">My Module</string>
    </locstring>
    <locstring label="Mod_Description" strref="4294967295">
      <string language="0">A courtyard with a wishing well.</string>
    </locstring>
    <exostring label="Mod_Tag">MODULE</exostring>
    <exostring label="Mod_MinGameVer">1.74</exostring>
    <uint32_t label="Mod_Version">3</uint32_t>
    <sint32 label="Mod_Creator_ID">2</sint32>
    <byte label="Mod_IsSaveGame">0</byte>
    <exostring label="Mod_CustomTlk"></exostring>
    <list label="Mod_HakList"/>
    <resref label="Mod_Entry_Area">courtyard</resref>
    <float label="Mod_Entry_X">10.000000</float>
    <float label="Mod_Entry_Y">5.000000</float>
    <float label="Mod_Entry_Z">0.000000</float>
    <float label="Mod_Entry_Dir_X">0.000000</float>
    <float label="Mod_Entry_Dir_Y">1.000000</float>
    <byte label="Mod_DawnHour">6</byte>
    <byte label="Mod_DuskHour">18</byte>
    <byte label="Mod_MinPerHour">2</byte>
    <uint32_t label="Mod_StartYear">1372</uint32_t>
    <byte label="Mod_StartMonth">6</byte>
    <byte label="Mod_StartDay">1</byte>
    <byte label="Mod_StartHour">13</byte>
    <byte label="Mod_XPScale">10</byte>
    <resref label="Mod_StartMovie"></resref>
    <resref label="Mod_OnHeartbeat"></resref>
    <resref label="Mod_OnModLoad"></resref>
    <resref label="Mod_OnModStart"></resref>
    <resref label="Mod_OnClientEntr">on_client_enter</resref>
    <resref label="Mod_OnClientLeav"></resref>
    <resref label="Mod_OnActvtItem"></resref>
    <resref label="Mod_OnAcquirItem"></resref>
    <resref label="Mod_OnUsrDefined"></resref>
    <resref label="Mod_OnUnAqreItem"></resref>
    <resref label="Mod_OnPlrDeath"></resref>
    <resref label="Mod_OnPlrDying"></resref>
    <resref label="Mod_OnPlrEqItm"></resref>
    <resref label="Mod_OnPlrLvlUp"></resref>
    <resref label="Mod_OnSpawnBtnDn"></resref>
    <resref label="Mod_OnPlrRest"></resref>
    <resref label="Mod_OnPlrUnEqItm"></resref>
    <resref label="Mod_OnCutsnAbort"></resref>
    <resref label="Mod_OnPlrChat"></resref>
    <uint16_t label="Expansion_Pack">3</uint16_t>
    <list label="Mod_Expan_List"/>
    <list label="Mod_GVar_List"/>
    <list label="Mod_CutSceneList"/>
    <list label="Mod_Area_list">
      <struct id="6">
        <resref label="Area_Name">courtyard</resref>
      </struct>
    </list>
  </struct>
</gff3>
