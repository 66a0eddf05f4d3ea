<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<gff3 type="DLG">
  <struct id="4294967295">
    <uint32_t label="DelayEntry">0</uint32_t>
    <uint32_t label="DelayReply">0</uint32_t>
    <uint32_t label="NumWords">20</uint32_t>
    <resref label="EndConversation"></resref>
    <resref label="EndConverAbort"></resref>
    <byte label="Skippable">1</byte>
    <sint32 label="ConversationType">0</sint32>
    <list label="StartingList">
      <struct id="0">
        <uint32_t label="Index">0</uint32_t>
        <resref label="Active">my_has_mail</resref>
      </struct>
      <struct id="1">
        <uint32_t label="Index">1</uint32_t>
        <resref label="Active"></resref>
      </struct>
    </list>
    <list label="EntryList">
      <struct id="0">
        <locstring label="Text" strref="4294967295">
          <string language="0">A message has come for you. Will you take it?</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <exostring label="Listener"></exostring>
        <resref label="VO_ResRef"></resref>
        <list label="AnimList"/>
        <uint32_t label="WaitFlags">0</uint32_t>
        <uint32_t label="CameraAngle">0</uint32_t>
        <byte label="FadeType">0</byte>
        <sint32 label="PlotIndex">-1</sint32>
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
          <string language="0">I have nothing more for you.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <exostring label="Listener"></exostring>
        <resref label="VO_ResRef"></resref>
        <list label="AnimList"/>
        <uint32_t label="WaitFlags">0</uint32_t>
        <uint32_t label="CameraAngle">0</uint32_t>
        <byte label="FadeType">0</byte>
        <sint32 label="PlotIndex">-1</sint32>
        <exostring label="Speaker"></exostring>
        <resref label="Script"></resref>
        <list label="RepliesList"/>
      </struct>
    </list>
    <list label="ReplyList">
      <struct id="0">
        <locstring label="Text" strref="4294967295">
          <string language="0">Hand it over.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <exostring label="Listener"></exostring>
        <resref label="VO_ResRef"></resref>
        <list label="AnimList"/>
        <uint32_t label="WaitFlags">0</uint32_t>
        <uint32_t label="CameraAngle">0</uint32_t>
        <byte label="FadeType">0</byte>
        <sint32 label="PlotIndex">-1</sint32>
        <resref label="Script">my_give_mail</resref>
        <list label="EntriesList"/>
      </struct>
      <struct id="1">
        <locstring label="Text" strref="4294967295">
          <string language="0">Later.</string>
        </locstring>
        <uint32_t label="Delay">4294967295</uint32_t>
        <exostring label="Comment"></exostring>
        <resref label="Sound"></resref>
        <exostring label="Quest"></exostring>
        <exostring label="Listener"></exostring>
        <resref label="VO_ResRef"></resref>
        <list label="AnimList"/>
        <uint32_t label="WaitFlags">0</uint32_t>
        <uint32_t label="CameraAngle">0</uint32_t>
        <byte label="FadeType">0</byte>
        <sint32 label="PlotIndex">-1</sint32>
        <resref label="Script"></resref>
        <list label="EntriesList"/>
      </struct>
    </list>
  </struct>
</gff3>
