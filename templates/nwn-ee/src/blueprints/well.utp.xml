<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="UTP">
  <struct id="4294967295">
    <resref label="TemplateResRef">well</resref>
    <exostring label="Tag">well</exostring>
    <locstring label="LocName" strref="4294967295">
      <string language="0">Wishing Well</string>
    </locstring>
    <locstring label="Description" strref="4294967295">
      <string language="0">Coins glint at the bottom.</string>
    </locstring>
    <uint32_t label="Appearance">106</uint32_t>
    <uint16_t label="PortraitId">0</uint16_t>
    <resref label="Conversation">well</resref>
    <uint32_t label="Faction">2</uint32_t>
    <byte label="Useable">1</byte>
    <byte label="Plot">1</byte>
    <byte label="Interruptable">1</byte>
    <sint16 label="HP">15</sint16>
    <sint16 label="CurrentHP">15</sint16>
    <byte label="Hardness">5</byte>
    <byte label="Static">0</byte>
    <byte label="HasInventory">0</byte>
    <byte label="AnimationState">0</byte>
    <byte label="Type">0</byte>
    <byte label="BodyBag">0</byte>
    <byte label="Fort">0</byte>
    <byte label="Ref">0</byte>
    <byte label="Will">0</byte>
    <byte label="Locked">0</byte>
    <byte label="Lockable">0</byte>
    <byte label="KeyRequired">0</byte>
    <byte label="AutoRemoveKey">0</byte>
    <byte label="OpenLockDC">0</byte>
    <byte label="CloseLockDC">0</byte>
    <byte label="TrapFlag">0</byte>
    <byte label="TrapType">0</byte>
    <byte label="TrapDetectable">0</byte>
    <byte label="TrapDetectDC">0</byte>
    <byte label="TrapDisarmable">0</byte>
    <byte label="DisarmDC">0</byte>
    <byte label="TrapOneShot">0</byte>
    <exostring label="KeyName"></exostring>
    <resref label="OnUsed">well_used</resref>
    <resref label="OnClick"></resref>
    <resref label="OnClosed"></resref>
    <resref label="OnDamaged"></resref>
    <resref label="OnDeath"></resref>
    <resref label="OnDisarm"></resref>
    <resref label="OnHeartbeat"></resref>
    <resref label="OnInvDisturbed"></resref>
    <resref label="OnLock"></resref>
    <resref label="OnMeleeAttacked"></resref>
    <resref label="OnOpen"></resref>
    <resref label="OnSpellCastAt"></resref>
    <resref label="OnTrapTriggered"></resref>
    <resref label="OnUnlock"></resref>
    <resref label="OnUserDefined"></resref>
    <byte label="PaletteID">0</byte>
    <exostring label="Comment"></exostring>
  </struct>
</gff3>
