<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="DLG">
  <struct id="4294967295">
    <uint32_t label="DelayEntry">0</uint32_t>
    <uint32_t label="DelayReply">0</uint32_t>
    <uint32_t label="NumWords">17</uint32_t>
    <resref label="EndConversation"></resref>
    <resref label="EndConverAbort"></resref>
    <byte label="PreventZoomIn">1</byte>
    <list label="StartingList">
      <struct id="0">
        <uint32_t label="Index">0</uint32_t>
        <resref label="Active">well_may_wish</resref>
      </struct>
      <struct id="1">
        <uint32_t label="Index">1</uint32_t>
        <resref label="Active"></resref>
      </struct>
    </list>
    <list label="EntryList">
      <struct id="0">
        <locstring label="Text" strref="4294967295">
          <string language="0">The water stirs, as if it were listening.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <uint32_t label="Animation">0</uint32_t>
        <byte label="AnimLoop">1</byte>
        <exostring label="Speaker"></exostring>
        <resref label="Script"></resref>
        <list label="RepliesList">
          <struct id="0">
            <uint32_t label="Index">0</uint32_t>
            <resref label="Active"></resref>
            <byte label="IsChild">0</byte>
          </struct>
          <struct id="1">
            <uint32_t label="Index">1</uint32_t>
            <resref label="Active"></resref>
            <byte label="IsChild">0</byte>
          </struct>
        </list>
      </struct>
      <struct id="1">
        <locstring label="Text" strref="4294967295">
          <string language="0">The water lies still.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <uint32_t label="Animation">0</uint32_t>
        <byte label="AnimLoop">1</byte>
        <exostring label="Speaker"></exostring>
        <resref label="Script"></resref>
        <list label="RepliesList"/>
      </struct>
    </list>
    <list label="ReplyList">
      <struct id="0">
        <locstring label="Text" strref="4294967295">
          <string language="0">Make a wish.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <uint32_t label="Animation">0</uint32_t>
        <byte label="AnimLoop">1</byte>
        <resref label="Script">well_wish</resref>
        <list label="EntriesList"/>
      </struct>
      <struct id="1">
        <locstring label="Text" strref="4294967295">
          <string language="0">Walk away.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <uint32_t label="Animation">0</uint32_t>
        <byte label="AnimLoop">1</byte>
        <resref label="Script"></resref>
        <list label="EntriesList"/>
      </struct>
    </list>
  </struct>
</gff3>
