// The tables of a binary file, in the layout of `writeBinary`. A reader does not know how many fields a struct has
// until it has passed them. So each field and each struct notes which one comes after all that it holds, and the index
// runs are made from those chains at the end.
//
// Nothing here checks for room: `reserve` gives each table more than any text can fill. Pages that are never touched
// cost no memory.
import { giveUp } from './host'
import { forgetLabels, LABELS, labelCount, MAX_LABELS } from './names'

const HEADER_SIZE: usize = 56
const DEPTH_LIMIT: i32 = 100
const PAGE: usize = 0x10000
/** Holds the last struct in which each label was seen. */
const LABEL_OWNERS = memory.data(MAX_LABELS * 4, 4)

let data: usize = 0
/** The structs are written straight into the file, after its header. */
let file: usize = 0
let nextStructs: usize = 0
let fields: usize = 0
let nextFields: usize = 0
/** Each list has two numbers here: its field and its first item. */
let lists: usize = 0

export let structCount: u32 = 0
let fieldCount: u32 = 0
let listCount: u32 = 0
/** This is the address at which the next value goes. */
export let dataEnd: usize = 0
export let fileSize: usize = 0

/**
 * Makes room for texts of this length, and gives the address for them, or 0. A struct takes at least 3 bytes of text
 * and a field 16, and no value takes twice as much room as its text. A spare page follows each part.
 */
export function reserve(capacity: usize): usize {
  const text = memory.size() * PAGE
  data = text + capacity + PAGE
  file = data + capacity * 2 + PAGE
  nextStructs = file + (capacity / 2) * 11 + PAGE
  fields = nextStructs + (capacity / 2) * 3 + PAGE
  nextFields = fields + (capacity / 4) * 3 + PAGE
  lists = nextFields + capacity / 4 + PAGE
  return memory.grow(i32((lists + capacity / 2 - text) / PAGE) + 1) < 0 ? 0 : text
}

export function startFile(): void {
  structCount = fieldCount = listCount = 0
  dataEnd = data
  forgetLabels()
}

/** An entry has the struct's id, its data and its number of fields. */
export function structEntry(struct: u32): usize {
  return file + HEADER_SIZE + struct * 12
}

/** Until `finishFile`, the struct's data is its first field. The root has depth 0. */
export function openStruct(depth: i32): u32 {
  if (depth > DEPTH_LIMIT) giveUp()
  store<u32>(structEntry(structCount), fieldCount, 4)
  return structCount++
}

export function closeStruct(struct: u32, id: i32, count: u32): void {
  store<i32>(structEntry(struct), id)
  store<u32>(structEntry(struct), count, 8)
  store<u32>(nextStructs + struct * 4, structCount)
}

/** Gives the address of the last word of a field's entry, which has its value or says where that is. */
export function valueAddress(field: u32): usize {
  return fields + field * 12 + 8
}

export function openField(label: u32, type: i32): u32 {
  store<i32>(fields + fieldCount * 12, type)
  store<u32>(fields + fieldCount * 12, label, 4)
  return fieldCount++
}

export function closeField(field: u32): void {
  store<u32>(nextFields + field * 4, fieldCount)
}

/** Until `finishFile`, the value of such a field must be its number of items. */
export function openList(field: u32): void {
  store<u32>(lists + listCount * 8, field)
  store<u32>(lists + listCount * 8, structCount, 4)
  listCount++
}

/** Says that the field's value is what goes into the field data next. */
export function pointAtData(field: u32): void {
  store<u32>(valueAddress(field), dataEnd - data)
}

export function dataOf(field: u32): usize {
  return data + load<u32>(valueAddress(field))
}

/** Adds bytes to the field data, whether they are written already or not, and gives their address. */
export function takeData(size: usize): usize {
  dataEnd += size
  return dataEnd - size
}

/** Writes at `start` how many bytes of data follow that word. */
export function writeSize(start: usize): void {
  store<u32>(start, dataEnd - start - 4)
}

/** Gives up if a struct has a label twice. */
function writeFieldRuns(start: usize): usize {
  let at = start
  memory.fill(LABEL_OWNERS, 0xff, labelCount * 4)
  for (let struct: u32 = 0; struct < structCount; struct++) {
    const entry = structEntry(struct)
    const count = load<u32>(entry, 8)
    if (count === 0) store<i32>(entry, -1, 4)
    if (count < 2) continue
    let field = load<u32>(entry, 4)
    store<u32>(entry, at - start, 4)
    for (const end = at + count * 4; at < end; at += 4) {
      const owner = LABEL_OWNERS + load<u32>(fields + field * 12, 4) * 4
      if (load<u32>(owner) === struct) giveUp()
      store<u32>(owner, struct)
      store<u32>(at, field)
      field = load<u32>(nextFields + field * 4)
    }
  }
  return at
}

function writeListRuns(start: usize): usize {
  let at = start
  for (let list = lists; list < lists + listCount * 8; list += 8) {
    const value = valueAddress(load<u32>(list))
    const count = load<u32>(value)
    store<u32>(value, at - start)
    store<u32>(at, count)
    at += 4
    let struct = load<u32>(list, 4)
    for (const end = at + count * 4; at < end; at += 4) {
      store<u32>(at, struct)
      struct = load<u32>(nextStructs + struct * 4)
    }
  }
  return at
}

function writeSection(index: usize, at: usize, count: usize): void {
  store<u32>(file + index * 8, at - file, 8)
  store<u32>(file + index * 8, count, 12)
}

/** Gives the address of the file, and sets `fileSize`. The host writes the version, after these four bytes of type. */
export function finishFile(fileType: u32): usize {
  const fieldsAt = structEntry(structCount)
  const labelsAt = fieldsAt + fieldCount * 12
  const dataAt = labelsAt + labelCount * 16
  const fieldRunsAt = dataAt + (dataEnd - data)
  const listRunsAt = writeFieldRuns(fieldRunsAt)
  const end = writeListRuns(listRunsAt)
  memory.copy(fieldsAt, fields, fieldCount * 12)
  memory.copy(labelsAt, LABELS, labelCount * 16)
  memory.copy(dataAt, data, dataEnd - data)

  store<u32>(file, fileType)
  writeSection(0, structEntry(0), structCount)
  writeSection(1, fieldsAt, fieldCount)
  writeSection(2, labelsAt, labelCount)
  writeSection(3, dataAt, dataEnd - data)
  writeSection(4, fieldRunsAt, listRunsAt - fieldRunsAt)
  writeSection(5, listRunsAt, end - listRunsAt)
  fileSize = end - file
  return file
}
