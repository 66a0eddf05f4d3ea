import { InputError } from '@modbuild/contract'
import { type Gff4Struct, gff4Template, gff4Value, readGff4, writeGff4 } from '@modbuild/gff/v4'
import { NONE, type Tlk, type TlkEntry } from './model.ts'

const LABELS = { entries: 19001, id: 19002, text: 19003 } as const

export function readDragonAge(bytes: Uint8Array): Tlk {
  const gff = readGff4(bytes)
  if (gff.fileType === 'TLK ' && gff.typeVersion !== 'V0.2') {
    const message = `This talk table is of version ${gff.typeVersion}, and of Dragon Age's only V0.2 can be read`
    throw new InputError('tlk/version', message, { hint: 'The later versions, as in Dragon Age II, are compressed.' })
  }
  const slots = gff4Value(gff, gff.root, LABELS.entries)
  const notTlk = (): InputError =>
    new InputError('tlk/not-tlk', `This GFF file, of type "${gff.fileType.trim()}", is no talk table`)
  if (gff.fileType !== 'TLK ' || (slots !== null && !Array.isArray(slots))) throw notTlk()
  const entries = (slots ?? []).flatMap((slot): TlkEntry[] => {
    if (typeof slot !== 'object' || slot === null || !('template' in slot)) throw notTlk()
    const [id, text] = [gff4Value(gff, slot, LABELS.id), gff4Value(gff, slot, LABELS.text) ?? '']
    if (typeof id !== 'number' || typeof text !== 'string') throw notTlk()
    return id === NONE ? [] : [{ id, text: Buffer.from(text).toString('latin1') }]
  })
  return { version: 'V0.2', language: 0, entries: entries.sort((a: TlkEntry, b: TlkEntry): number => a.id - b.id) }
}

/** The list is a hash table: an entry is at its id modulo the length, or else in the next free slot. */
export function writeDragonAge({ entries }: Tlk): Buffer {
  const length = entries.length + Math.max(1, entries.length >>> 2)
  const slots = Array.from({ length }, (): Gff4Struct => ({ template: 1, values: [NONE, null] }))
  const displaced: number[] = []
  const byHome = entries.toSorted((a: TlkEntry, b: TlkEntry): number => (a.id % length) - (b.id % length))
  const fill = (slot: number, { id, text }: TlkEntry): void => {
    slots[slot].values = [id, Buffer.from(text, 'latin1').toString() || null]
  }
  // Entries are placed in the order of their own slots, so that no search starts again at the head of a long run.
  let free = 0
  for (const [index, entry] of byHome.entries()) {
    free = Math.max(free, entry.id % length)
    if (free < length) fill(free++, entry)
    else displaced.push(index)
  }
  free = 0
  for (const index of displaced) {
    while (slots[free].values[0] !== NONE) free++
    fill(free, byHome[index])
  }
  return writeGff4({
    version: 'V4.0',
    platform: 'PC  ',
    fileType: 'TLK ',
    typeVersion: 'V0.2',
    templates: [
      gff4Template('TLK ', [{ label: LABELS.entries, type: 1, list: true }]),
      gff4Template('STRN', [
        { label: LABELS.id, type: 'uint32' },
        { label: LABELS.text, type: 'string' },
      ]),
    ],
    root: { template: 0, values: [slots] },
  })
}
