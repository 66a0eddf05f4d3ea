import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { act } from '../../state/action-queue.ts'
import {
  type Conversation,
  conversationOf,
  conversationsOf,
  speakerWith,
  startConversation,
  tokensOf,
} from '../../state/conversation.ts'
import { fieldOf } from '../../state/fields.ts'
import type { Actions, World } from '../../world.ts'
import { testFailure } from '../test-helpers.ts'

/** A player takes a moment to read, so what scripts have queued for now runs first. */
function current(world: World): Conversation {
  world.advance(0)
  const conversation = conversationsOf(world).at(-1)
  if (!conversation) throw testFailure(world, 'No conversation has started.')
  return conversation
}

function replyOf(world: World, wanted: string | number): Conversation['replies'][number] {
  const { replies, isOver, isPaused, line } = current(world)
  if (isOver || isPaused)
    throw testFailure(world, `The conversation is ${isOver ? 'over' : 'paused'}. Its last line was "${line}"`)
  const exact = replies.filter(({ text }, index) => text === wanted || index === wanted)
  const found =
    exact.length > 0 || typeof wanted === 'number' ? exact : replies.filter(({ text }) => text.includes(wanted))
  if (exact.length > 0 || found.length === 1) return found[0]
  const fault =
    typeof wanted === 'number'
      ? `There is no reply ${wanted}`
      : `${found.length ? 'More than one' : 'No'} reply has "${wanted}"`
  throw testFailure(
    world,
    `${fault}. The replies are: ${replies.map(({ text }, index) => `${index} "${text}"`).join(', ')}.`,
  )
}

function choose(world: World, wanted: string | number): void {
  const reply = replyOf(world, wanted)
  current(world).choose(reply)
  world.advance(0)
}

function pausing(isPaused: boolean): Actions[string] {
  return (call): void => {
    const set = (): void => void Object.assign(conversationOf(call.world, call.self) ?? {}, { isPaused })
    if (isPaused) set()
    else act(call, set)
  }
}

export const conversationHelpers: Actions = {
  Modbuild_StartConversation: ({ world }, player: number, ownerId: number, dialog: string): void => {
    const owner = world.objects.get(ownerId)
    if (!world.objects.get(player)?.isPlayer || !owner)
      throw testFailure(world, 'StartConversation needs a player, and then a valid object to talk to.')
    if (!dialog && !fieldOf(owner, 'Conversation'))
      throw testFailure(world, `The object "${owner.tag}" has no conversation.`)
    startConversation(world, ownerId, player, dialog)
  },
  Modbuild_GetSpokenLine: ({ world }): string => current(world).line,
  Modbuild_CountReplies: ({ world }): number => current(world).replies.length,
  Modbuild_GetReply: ({ world }, nth: number): string => replyOf(world, nth).text,
  Modbuild_ChooseReply: ({ world }, text: string): void => choose(world, text),
  Modbuild_ChooseReplyAt: ({ world }, nth: number): void => choose(world, nth),
  Modbuild_AbortConversation: ({ world }): void => current(world).end('EndConverAbort'),
}

export const conversationActions: Actions = {
  ActionStartConversation: (call, other: number, dialog: string): void =>
    act(call, () => startConversation(call.world, call.self, other, dialog)),
  BeginConversation: ({ world, self }, dialog: string, other: number): boolean => {
    const last = Number(fieldOf(world.objects.get(self), 'GetLastSpeaker') ?? OBJECT_INVALID)
    return startConversation(world, self, other === OBJECT_INVALID ? last : other, dialog)
  },
  ActionPauseConversation: pausing(true),
  ActionResumeConversation: pausing(false),
  GetPCSpeaker: ({ world, self }): number => speakerWith(world, self),
  IsInConversation: ({ world }, id: number): boolean => conversationOf(world, id) !== undefined,
  SetCustomToken: ({ world }, token: number, text: string): void => void tokensOf(world).set(token, text),
}
