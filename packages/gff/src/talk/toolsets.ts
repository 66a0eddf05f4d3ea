// The fields that each game's toolset gives a conversation, in the form's own words. A file states only what differs
// from them, so every stored file depends on them. They must never change; another set needs another name.

const ROOT = `conversation | DelayEntry:dword 0 | DelayReply:dword 0 | EndConversation:resref | EndConverAbort:resref
  | EntryList:list [] | ReplyList:list [] | StartingList:list []`
const LINE = 'Text:cexolocstring (-1) | Comment:cexostring | Sound:resref | Quest:cexostring'
const NO_DELAY = 'Delay:dword 4294967295'

const NWN_LINE = `Animation:dword 0 | AnimLoop:byte 1 | Script:resref | ${NO_DELAY} | ${LINE}`

const KOTOR_ROOT = `${ROOT} | Skippable:byte 1 | StuntList:list [] | CameraModel:resref | VO_ID:cexostring
  | ConversationType:int 0 | ComputerType:byte 0 | OldHitCheck:byte 0 | AmbientTrack:resref | UnequipItems:byte 0
  | AnimatedCut:byte 0 | UnequipHItem:byte 0`
const KOTOR_LINE = `AnimList:list [] | VO_ResRef:resref | Script:resref | ${NO_DELAY} | ${LINE} | PlotIndex:int -1
  | PlotXPPercentage:float 1 | Listener:cexostring | WaitFlags:dword 0 | CameraAngle:dword 0 | FadeType:byte 0`

/** KotOR II has two scripts in each place, each with five numbers and a string. */
function parameters(prefix: string): string {
  const numbers = ['', 'b'].flatMap((script) => [1, 2, 3, 4, 5].map((at) => `${prefix}${at}${script}:int 0`))
  return `${numbers.join(' | ')} | ${prefix}StrA:cexostring | ${prefix}StrB:cexostring`
}
const KOTOR2_LINE = `${KOTOR_LINE} | Script2:resref | ${parameters('ActionParam')} | NodeUnskippable:int 0
  | PostProcNode:int 0 | AlienRaceNode:int 0 | Emotion:int 4 | RecordVO:int 0 | RecordNoVOOverri:int 0
  | FacialAnim:int 0 | CamVidEffect:int -1 | CameraID:int -1 | NodeID:int 0 | SoundExists:byte 0`
const KOTOR2_LINK = `Active:resref | Active2:resref | ${parameters('Param')} | Not:byte 0 | Not2:byte 0 | Logic:int 0`

const NWN2_ROOT = `${ROOT} | NumWords:dword 0 | PreventZoomIn:byte 0 | DefaultTGA:resref | QuickChat:int 1
  | DelayEntryF:float 0 | DelayReplyF:float 0 | UseSpeakerApp:byte 0 | MPCutscene:int 0 | AnimTagList:list []
  | SpeakerApp:int 0 | SpeakerGender:int 0 | SpeakerHeadVar:int 1 | OverrideXML:cexostring | Comments:cexostring
  | VOCharName:cexostring | PartyChat:int 0`
const NWN2_LINE = `${LINE} | QuestEntry:dword 0 | Delay:dword 0 | DelayF:float 0 | Animation:dword 0 | AnimList:list []
  | ScriptList:list [] | VOPadding:float 0.5 | TGAToDisplay:resref | HasTextChanged:byte 1`
const ORIGIN = 'x:float=0 y:float=0 z:float=0'
const NWN2_CAMERA = [
  `Offset1:struct={${ORIGIN}} Offset2:struct={${ORIGIN}} Orientation:struct={${ORIGIN} w:float=1}`,
  'ShotType:int=0 StaticCamera:cexostring="" OverrideMode:int=0 MovementType:int=0',
].join(' ')
const NWN2_LINK = `ShowOnce:int 0 | ActiveConditiona:list [] | CameraInfo:struct {${NWN2_CAMERA}}`

function toolset(root: string, line: string, link: string, npcOnly: string = '', startOnly: string = ''): string {
  return `${root}
    every NPC | Speaker:cexostring | ${line} | RepliesList:list [] ${npcOnly}
    every PC | ${line} | EntriesList:list []
    every start | ${link} ${startOnly}
    every link | ${link} | IsChild:byte 0
    every jump | ${link} | IsChild:byte 1 | LinkComment:cexostring`
}

export const TOOLSETS = {
  'nwn-ee': toolset(
    `${ROOT} | PreventZoomIn:byte 0`,
    `${NWN_LINE} | ActionParams:list []`,
    'Active:resref | ConditionParams:list []',
  ),
  nwn: toolset(`${ROOT} | PreventZoomIn:byte 0`, NWN_LINE, 'Active:resref'),
  kotor: toolset(KOTOR_ROOT, KOTOR_LINE, 'Active:resref'),
  kotor2: toolset(KOTOR_ROOT, KOTOR2_LINE, KOTOR2_LINK),
  nwn2: toolset(NWN2_ROOT, NWN2_LINE, NWN2_LINK, '| Listener:cexostring', '| IsChild:byte 0'),
} as const

export type Toolset = keyof typeof TOOLSETS

export const TOOLSET_NAMES = Object.keys(TOOLSETS) as readonly Toolset[]
/** A file that names no toolset has this one. */
export const USUAL_TOOLSET: Toolset = 'nwn-ee'

/** Whether a line has a list of scripts, each with its arguments, in place of one script. */
export function hasCallLists(name: Toolset): boolean {
  return name === 'nwn2'
}
