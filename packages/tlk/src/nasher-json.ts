import { quoted } from '@modbuild/contract'
import type { JsonMember, JsonNode, JsonObject } from '@modbuild/io'

/** Says whether a value can be used. */
type Test = (value: JsonNode) => boolean
type Keys = Readonly<Record<string, Test>>

const any: Test = (): boolean => true
const isText: Test = ({ kind }: JsonNode): boolean => kind === 'string'
const isPlain: Test = ({ kind }: JsonNode): boolean => kind !== 'object' && kind !== 'array'
const isCount: Test = (value: JsonNode): boolean => value.kind === 'number' && /^\d{1,9}$/.test(value.text)

/** These are nwn_tlk's keys and our own. Ours count only if they are spelled exactly and have a usable value. */
const FILE_KEYS: Keys = { language: any, entries: any, version: isPlain, carriageReturns: isPlain }
const NWN_TLK_ENTRY_KEYS: Keys = { id: any, text: any, sound: any, soundLen: any }
const ENTRY_KEYS: Keys = { ...NWN_TLK_ENTRY_KEYS, feminine: isText, volumeVariance: isCount, pitchVariance: isCount }
const NOTE = /^(#|__|\$|(name|comments?|notes?)$)/i

/**
 * Takes out of a talk table's JSON what nwn_tlk passes over, so that none of it can change the table or stop the build.
 * A file or an entry that nwn_tlk could not read is left as it is.
 */
export function withoutIgnored(root: JsonNode, warn: (message: string, node: JsonNode) => void): JsonNode {
  const filtered = (object: JsonObject, keys: Keys): JsonObject => ({
    ...object,
    members: object.members.filter(({ key, value }: JsonMember): boolean => {
      const counts = Object.hasOwn(keys, key.value) && keys[key.value](value)
      if (!counts && !NOTE.test(key.value)) warn(`${quoted(key.value)} is ignored here, as it is by nasher`, key)
      return counts
    }),
  })
  if (root.kind !== 'object') return root
  const list = member(root, 'entries')
  if (list?.kind !== 'array' || !member(root, 'language')) return root
  // Only a V4.0 table has the ids of sounds.
  const version = member(root, 'version')
  const keys = version?.kind === 'string' ? { ...ENTRY_KEYS, soundId: isCount } : ENTRY_KEYS
  const items = list.items.flatMap((entry: JsonNode): JsonNode | [] => {
    if (entry.kind !== 'object') return entry
    const [id, text] = [member(entry, 'id'), member(entry, 'text')]
    if (id?.kind !== 'number' || text?.kind !== 'string') return entry
    const sound = member(entry, 'sound')
    const isEmpty = text.value === '' && (sound?.kind !== 'string' || sound.value === '')
    if (!isEmpty || /^\d{1,7}$/.test(id.text)) return filtered(entry, keys)
    warn('This empty entry has an id that no table can hold, and is ignored', id)
    return []
  })
  const members = root.members.map((each) => (each.value === list ? { ...each, value: { ...list, items } } : each))
  return filtered({ ...root, members }, FILE_KEYS)
}

function member({ members }: JsonObject, wanted: string): JsonNode | undefined {
  return members.findLast(({ key }: JsonMember): boolean => key.value === wanted)?.value
}
