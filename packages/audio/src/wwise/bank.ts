import { type FileParts, InputError } from '@modbuild/contract'
import { damaged } from '../sound.ts'
import { slice, textAt } from '../source.ts'

export interface BankMember {
  readonly id: number
  /** The offset counts in the bank's file. */
  readonly offset: number
  readonly size: number
}

export interface Bank {
  readonly version: number
  readonly members: readonly BankMember[]
}

const ENTRY_BYTES = 12
/** Real banks have a handful of sections, and up to some thousands of sounds. */
const MAX_SECTIONS = 256
const MAX_MEMBERS = 1_000_000
const MOST_LISTED = 5

export function isBank(source: FileParts): boolean {
  return textAt(source, 0, 4) === 'BKHD'
}

export function readBank(source: FileParts): Bank {
  const header = source.read(0, 12)
  if (header.length < 12) throw damaged(source.size, 'the bank ends inside its header')
  // Nothing marks a console's bank, but the first section is small.
  const isBigEndian = header.readUInt32BE(4) < header.readUInt32LE(4)
  const numberAt = (offset: number): number => source.read(offset, 4)[isBigEndian ? 'readUInt32BE' : 'readUInt32LE']()
  const sections = new Map<string, { offset: number; size: number }>()
  for (let at = 0, count = 0; at + 8 <= source.size && count < MAX_SECTIONS; count++) {
    const size = numberAt(at + 4)
    sections.set(textAt(source, at, 4), { offset: at + 8, size })
    at += 8 + size
  }
  const [index, data] = [sections.get('DIDX'), sections.get('DATA')]
  if (!index) return { version: numberAt(8), members: [] }
  const length = Math.floor(index.size / ENTRY_BYTES)
  if (!data || index.offset + index.size > source.size)
    throw damaged(index.offset, 'no data follows the list of sounds')
  if (length > MAX_MEMBERS) throw damaged(index.offset, `the bank lists ${length} sounds; the limit is ${MAX_MEMBERS}`)
  const members = Array.from({ length }, (_: unknown, entry: number): BankMember => {
    const at = index.offset + entry * ENTRY_BYTES
    return { id: numberAt(at), offset: data.offset + numberAt(at + 4), size: numberAt(at + 8) }
  })
  return { version: numberAt(8), members }
}

/** Gives the file itself, or if it is a bank, the sound of that id in it. A bank with one sound needs no id. */
export function pickSound(source: FileParts, id: number | undefined): FileParts {
  if (!isBank(source)) {
    if (id === undefined) return source
    throw new InputError('sound/which', `The sound ${id} was asked for, but this file is not a bank.`)
  }
  const { members } = readBank(source)
  const ids = [...new Set(members.map((member: BankMember): number => member.id))]
  const member = members.find((one: BankMember): boolean => one.id === (id ?? (ids.length === 1 ? ids[0] : -1)))
  if (member) return slice(source, member.offset, member.size)
  if (ids.length === 0) throw new InputError('sound/which', 'This bank holds no sounds.')
  const message = id === undefined ? `This bank holds ${ids.length} sounds.` : `This bank has no sound ${id}.`
  const listed = `${ids.slice(0, MOST_LISTED).join(', ')}${ids.length > MOST_LISTED ? ' and others' : ''}`
  const hint = `Choose one by its id, with --sound: ${listed}. "inspect" lists them.`
  throw new InputError('sound/which', message, { hint })
}
