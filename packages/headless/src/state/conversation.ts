// Walks a conversation as the game does: it tries conditions in order, and runs a line's action when the line is said.
import type { GffStruct } from '@modbuild/gff'
import { OBJECT_INVALID, ScriptError } from '@modbuild/nwscript/vm'
import type { GameObject } from '../objects.ts'
import type { World } from '../world.ts'
import { runIfPresent } from './events.ts'
import { fieldOf, listIn, numberIn, textIn, valueIn } from './fields.ts'
import { addJournalEntry, partyOf } from './journal.ts'
import { perWorld } from './per-world.ts'

interface Reply {
  readonly text: string
  readonly node: GffStruct
}

export const tokensOf: (world: World) => Map<number, string> = perWorld(() => new Map())
/** This has each player's latest conversation, and the latest of all comes last. */
export const conversationsOf: (world: World) => Conversation[] = perWorld(() => [])

export function conversationOf(world: World, id: number): Conversation | undefined {
  return conversationsOf(world).findLast(({ isOver, player, owner }) => !isOver && [player.id, owner.id].includes(id))
}

export class Conversation {
  readonly player: GameObject
  readonly owner: GameObject
  /** This is the last line that was said to the player. */
  line = ''
  replies: readonly Reply[] = []
  isOver = false
  isPaused = false
  readonly #world: World
  readonly #dialog: GffStruct

  constructor(world: World, player: GameObject, owner: GameObject, dialog: GffStruct) {
    this.#world = world
    this.player = player
    this.owner = owner
    this.#dialog = dialog
  }

  /** Goes to the first entry whose condition holds, or ends. Says whether there was one. */
  follow(links: readonly GffStruct[]): boolean {
    const link = links.find((one) => this.#isOpen(one))
    if (link) {
      const entry = this.#nodeOf(link, 'EntryList')
      this.line = this.#textOf(entry)
      this.#say(entry, this.line)
      const open = this.isOver ? [] : listIn(entry, 'RepliesList').filter((one) => this.#isOpen(one))
      this.replies = open
        .map((one) => this.#nodeOf(one, 'ReplyList'))
        .map((node) => ({ node, text: this.#textOf(node) }))
    }
    if (!link || this.replies.length === 0) this.end('EndConversation')
    return link !== undefined
  }

  choose({ node, text }: Reply): void {
    this.#say(node, text && `> ${text}`)
    if (!this.isOver) this.follow(listIn(node, 'EntriesList'))
  }

  end(label: 'EndConversation' | 'EndConverAbort'): void {
    if (this.isOver) return
    this.replies = []
    this.#run(valueIn(this.#dialog, label), [])
    this.isOver = true
  }

  #nodeOf(link: GffStruct, list: string): GffStruct {
    const node = listIn(this.#dialog, list)[numberIn(link, 'Index')]
    if (!node)
      throw new Error(`the conversation links to line ${numberIn(link, 'Index')} of its ${list}, which it lacks.`)
    return node
  }

  #setParameters(parameters: readonly GffStruct[]): void {
    for (const one of parameters) this.#world.parameters[0].set(`${valueIn(one, 'Key')}`, `${valueIn(one, 'Value')}`)
  }

  #isOpen(link: GffStruct): boolean {
    const script = valueIn(link, 'Active') as string | undefined
    if (!script) return true
    this.#setParameters(listIn(link, 'ConditionParams'))
    return this.#world.because({}, () => this.#world.run(script, { self: this.owner.id })) !== 0
  }

  #run(script: unknown, parameters: readonly GffStruct[]): void {
    if (!script) return
    this.#setParameters(parameters)
    this.#world.because({}, () => runIfPresent(this.#world, script as string, this.owner.id, 'Conversation'))
    this.#world.parameters[0].clear()
  }

  #say(node: GffStruct, text: string): void {
    if (text) this.#world.print(text)
    const quest = valueIn(node, 'Quest') as string | undefined
    if (quest) addJournalEntry(partyOf(this.#world, this.player), quest, numberIn(node, 'QuestEntry'), false)
    this.#run(valueIn(node, 'Script'), listIn(node, 'ActionParams'))
  }

  /** A token that the world does not know stays as it is written, and so does the number of a text without a talk table. */
  #textOf(node: GffStruct): string {
    const { name } = this.player
    const [FirstName, ...rest] = name.split(' ')
    const names = new Map(Object.entries({ FullName: name, FirstName, LastName: rest.join(' ') }))
    const text = textIn(this.#world, node, 'Text') ?? `#${(valueIn(node, 'Text') as { strref: number }).strref}`
    return text.replace(
      /<CUSTOM(\d+)>|<(\w+)>/g,
      (token, number?: string, word: string = '') =>
        (number ? tokensOf(this.#world).get(Number(number)) : names.get(word)) ?? token,
    )
  }
}

/** Either object may be the player. Says whether a line was said. */
export function startConversation(world: World, firstId: number, secondId: number, resref: string): boolean {
  const [first, second] = [firstId, secondId].map((id) => world.objects.get(id))
  const [player, owner] = second?.isPlayer ? [second, first] : [first, second]
  if (!player?.isPlayer || !owner) return false
  const name = resref || ((fieldOf(owner, 'Conversation') as string | undefined) ?? '')
  if (!name) return false
  const [dialog] = world.data.gffs([`${name}.dlg`])
  if (!dialog) throw new ScriptError('test/failed', `There is no conversation named "${name}".`)
  const all = conversationsOf(world)
  const earlier = all.findIndex((other) => other.player === player)
  if (earlier >= 0) all.splice(earlier, 1)[0].isOver = true
  const conversation = new Conversation(world, player, owner, dialog)
  all.push(conversation)
  owner.state.set('GetLastSpeaker', player.id)
  return conversation.follow(listIn(dialog, 'StartingList'))
}

export function speakerWith(world: World, id: number): number {
  return conversationOf(world, id)?.player.id ?? OBJECT_INVALID
}
