<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="GIC">
  <struct id="4294967295">
    <list label="Creature List"/>
    <list label="Door List"/>
    <list label="Encounter List"/>
    <list label="List"/>
    <list label="SoundList"/>
    <list label="StoreList"/>
    <list label="TriggerList"/>
    <list label="WaypointList"/>
    <list label="Placeable List">
      <struct id="9">
        <exostring label="Comment"></exostring>
      </struct>
    </list>
  </struct>
</gff3>
