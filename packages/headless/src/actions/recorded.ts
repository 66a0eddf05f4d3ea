function names(text: string): string[] {
  return text.trim().split(/\s+/)
}

/** These only show or send something. None gives a result, and no action reads back what they do. */
export const RECORDED: readonly string[] = names(`
  ActionPlayAnimation PlayAnimation ActionCastFakeSpellAtObject ActionCastFakeSpellAtLocation ActionExamine
  ReplaceObjectAnimation ReplaceObjectTexture SetTextureOverride SetObjectHiliteColor SetObjectMouseCursor
  SetObjectTextBubbleOverride SetMaterialShaderUniformInt SetMaterialShaderUniformVec4 ResetMaterialShaderUniforms
  SetShaderUniformFloat SetShaderUniformInt SetShaderUniformVec RecomputeStaticLighting SetAreaWind DayToNight NightToDay
  PlaySound PlaySoundByStrRef PlayVoiceChat SoundObjectPlay SoundObjectStop SoundObjectSetVolume
  MusicBackgroundPlay MusicBackgroundStop MusicBackgroundSetDelay MusicBattlePlay MusicBattleStop
  AmbientSoundPlay AmbientSoundStop AmbientSoundChangeDay AmbientSoundChangeNight AmbientSoundSetDayVolume
  AmbientSoundSetNightVolume StartAudioStream StopAudioStream SetAudioStreamPaused SetAudioStreamVolume SeekAudioStream
  SetCameraFacing SetCameraMode SetCameraHeight SetCameraLimits SetCameraFlags StoreCameraFacing RestoreCameraFacing
  LockCameraPitch LockCameraDistance LockCameraDirection AttachCamera FadeFromBlack FadeToBlack StopFade BlackScreen
  SetAreaTransitionBMP PopUpGUIPanel PopUpDeathGUIPanel SetGuiPanelDisabled SetPanelButtonFlash OpenInventory PostString
  SetEffectIconFlashing SetMapPinEnabled SetSpellTargetingData SetEnterTargetingModeData EnterTargetingMode Vibrate
  UnlockAchievement NuiSetGroupLayout FloatingTextStrRefOnCreature SendMessageToPCByStrRef SpeakStringByStrRef
  ActionSpeakStringByStrRef ExportSingleCharacter ExportAllCharacters DoSinglePlayerAutoSave
`)

export const ALSO_RECORDED: readonly string[] = names(`
  SpeakString ActionSpeakString SendMessageToPC SendMessageToAllDMs FloatingTextStringOnCreature WriteTimestampedLogEntry
  ApplyEffectToObject ApplyEffectAtLocation SignalEvent OpenStore ActionStartConversation AddJournalQuestEntry
  SetCustomToken NuiCreate NuiCreateFromResRef NuiDestroy NuiSetBind SetObjectVisualTransform
`)
