<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="FAC">
  <struct id="4294967295">
    <list label="FactionList">
      <struct id="0">
        <exostring label="FactionName">PC</exostring>
        <uint32_t label="FactionParentID">4294967295</uint32_t>
        <uint16_t label="FactionGlobal">1</uint16_t>
      </struct>
      <struct id="1">
        <exostring label="FactionName">Hostile</exostring>
        <uint32_t label="FactionParentID">4294967295</uint32_t>
        <uint16_t label="FactionGlobal">1</uint16_t>
      </struct>
      <struct id="2">
        <exostring label="FactionName">Commoner</exostring>
        <uint32_t label="FactionParentID">4294967295</uint32_t>
        <uint16_t label="FactionGlobal">1</uint16_t>
      </struct>
      <struct id="3">
        <exostring label="FactionName">Merchant</exostring>
        <uint32_t label="FactionParentID">4294967295</uint32_t>
        <uint16_t label="FactionGlobal">1</uint16_t>
      </struct>
      <struct id="4">
        <exostring label="FactionName">Defender</exostring>
        <uint32_t label="FactionParentID">4294967295</uint32_t>
        <uint16_t label="FactionGlobal">1</uint16_t>
      </struct>
    </list>
    <list label="RepList">
      <struct id="0">
        <uint32_t label="FactionID1">0</uint32_t>
        <uint32_t label="FactionID2">1</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="1">
        <uint32_t label="FactionID1">0</uint32_t>
        <uint32_t label="FactionID2">2</uint32_t>
        <uint32_t label="FactionRep">50</uint32_t>
      </struct>
      <struct id="2">
        <uint32_t label="FactionID1">0</uint32_t>
        <uint32_t label="FactionID2">3</uint32_t>
        <uint32_t label="FactionRep">50</uint32_t>
      </struct>
      <struct id="3">
        <uint32_t label="FactionID1">0</uint32_t>
        <uint32_t label="FactionID2">4</uint32_t>
        <uint32_t label="FactionRep">50</uint32_t>
      </struct>
      <struct id="4">
        <uint32_t label="FactionID1">1</uint32_t>
        <uint32_t label="FactionID2">1</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="5">
        <uint32_t label="FactionID1">1</uint32_t>
        <uint32_t label="FactionID2">2</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="6">
        <uint32_t label="FactionID1">1</uint32_t>
        <uint32_t label="FactionID2">3</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="7">
        <uint32_t label="FactionID1">1</uint32_t>
        <uint32_t label="FactionID2">4</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="8">
        <uint32_t label="FactionID1">2</uint32_t>
        <uint32_t label="FactionID2">1</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="9">
        <uint32_t label="FactionID1">2</uint32_t>
        <uint32_t label="FactionID2">2</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="10">
        <uint32_t label="FactionID1">2</uint32_t>
        <uint32_t label="FactionID2">3</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="11">
        <uint32_t label="FactionID1">2</uint32_t>
        <uint32_t label="FactionID2">4</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="12">
        <uint32_t label="FactionID1">3</uint32_t>
        <uint32_t label="FactionID2">1</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="13">
        <uint32_t label="FactionID1">3</uint32_t>
        <uint32_t label="FactionID2">2</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="14">
        <uint32_t label="FactionID1">3</uint32_t>
        <uint32_t label="FactionID2">3</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="15">
        <uint32_t label="FactionID1">3</uint32_t>
        <uint32_t label="FactionID2">4</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="16">
        <uint32_t label="FactionID1">4</uint32_t>
        <uint32_t label="FactionID2">1</uint32_t>
        <uint32_t label="FactionRep">0</uint32_t>
      </struct>
      <struct id="17">
        <uint32_t label="FactionID1">4</uint32_t>
        <uint32_t label="FactionID2">2</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="18">
        <uint32_t label="FactionID1">4</uint32_t>
        <uint32_t label="FactionID2">3</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
      <struct id="19">
        <uint32_t label="FactionID1">4</uint32_t>
        <uint32_t label="FactionID2">4</uint32_t>
        <uint32_t label="FactionRep">100</uint32_t>
      </struct>
    </list>
  </struct>
</gff3>
