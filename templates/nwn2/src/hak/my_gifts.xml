<?xml version="1.0" encoding="utf-8"?>

<UIScene name="SCREEN_MY_GIFTS" x="ALIGN_CENTER" y="ALIGN_CENTER" width="300" height="90"
  priority="SCENE_SCRIPT" scriptloadable="true" draggable="true" backoutkey="true" />

<UIText name="title" text="Choose a gift" x="0" y="10" width="PARENT_WIDTH" height="24"
  align="center" fontfamily="Title_Font" />

<UIButton name="purse" text="A purse" x="18" y="48" style="STYLE_SMALL_BUTTON"
  OnLeftClick='UIObject_Misc_ExecuteServerScript("gui_take_gift","0")'
  OnLeftClick0="UIButton_Input_ScreenClose()" />

<UIButton name="chest" text="A chest" x="158" y="48" style="STYLE_SMALL_BUTTON"
  OnLeftClick='UIObject_Misc_ExecuteServerScript("gui_take_gift","1")'
  OnLeftClick0="UIButton_Input_ScreenClose()" />
