import { crc32 } from 'node:zlib'
import { StreamModels, wordLimit } from '../src/gr2/oodle1.ts'
import { GR2_START } from '../src/model.ts'
import { floats } from './support.ts'

const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer)

/** Writes a range code by giving the reader's models the answers that lead to each symbol. */
function rangeWriter() {
  let [low, range, size] = [0n, 0x80, 1]
  const widen = () => {
    for (; range <= 0x800000; size++) [low, range] = [low << 8n, range * 256]
  }
  const pass = (start, share, whole) => {
    const step = Math.floor(range / whole)
    low += BigInt(start * step)
    range = start + share < whole ? share * step : range - start * step
  }
  const write = (model, symbol, limit) => {
    let answers: number[] = []
    const peek = () => {
      widen()
      const [slot, withShare] = [model.symbols.indexOf(symbol), model.starts.length - 1]
      if (slot > 0 && slot < withShare) return model.starts[slot]
      answers = slot > 0 ? [1, slot - withShare] : model.symbols.length > withShare ? [0, symbol] : [symbol]
      return 0
    }
    const number = (count) => {
      widen()
      pass(answers[0], 1, count)
      return answers.shift()
    }
    model.read({ peek, pass, number }, limit)
  }
  return { write, finish: () => Buffer.from((low << 1n).toString(16).padStart(size * 2, '0'), 'hex') }
}

/** Compresses three streams, which end at `ends`. It repeats from the last place that had the same two bytes. */
export function packOodle1(bytes, ends) {
  const header = u32((0x8000 << 9) | 256, (32 << 19) | 256, 0x41414141)
  const { write, finish } = rangeWriter()
  for (const [stream, end] of ends.entries()) {
    const [data, models, seen] = [bytes.subarray(ends[stream - 1] ?? 0, end), new StreamModels(header), new Map()]
    for (let at = 0, last = 0; at < data.length; ) {
      const pair = data[at] * 256 + data[at + 1]
      const distance = at - (seen.get(pair) ?? Number.NaN)
      seen.set(pair, at)
      let same = 0
      while (distance <= 0x8000 && at + same < data.length && data[at + same] === data[at + same - distance]) same++
      const long = [128, 192, 256, 512].findLastIndex((length) => length <= same)
      const code = long >= 0 ? 61 + long : Math.max(0, Math.min(same, 61) - 1)
      write(models.lengths[last], code, 65)
      last = code
      if (code === 0) write(models.literals[at & 3], data[at], 256)
      else {
        const [reach, back] = [Math.min(0x8000, at), distance - 1]
        write(models.bytes, back & 3, 4)
        write(models.kilobytes, back >> 10, (reach >> 10) + 1)
        write(models.words(back >> 10), (back >> 2) & 255, wordLimit(reach))
      }
      at += long >= 0 ? [128, 192, 256, 512][long] : code + 1
    }
  }
  return Buffer.concat([header, header, header, finish()])
}

/** Gives a file of one section. A bone is `[name, parent, x, y, z]` in metres, and an animation lists what it moves. */
export function gr2({ skeletons = {}, animations = {}, isCompressed = true }) {
  const [pieces, pointers] = [[], []]
  let size = 0
  /** Adds bytes, and pointers in the form of numbers. It gives where they start. */
  const add = (...parts) => {
    const start = size
    for (const part of parts.flat(3)) {
      if (typeof part === 'number') pointers.push(u32(size, 0, part))
      pieces.push(typeof part === 'number' ? u32(0) : part)
      size += pieces.at(-1).length
    }
    return start
  }
  const text = (value) => add(Buffer.from(`${value}\0`))
  const field = (kind, name, of = u32(0), width = 0) => [u32(kind), text(name), of, u32(width, 0, 0, 0, 0)]
  const type = (...fields) => add(fields, u32(0))
  const array = (items) => [u32(items.length), add(items)]
  const references = (items) => array(items.map((item) => add(item)))

  const named = field(8, 'Name')
  const boneType = type(
    named,
    field(19, 'ParentIndex'),
    field(9, 'Transform'),
    field(10, 'InverseWorldTransform', u32(0), 16),
  )
  const groupType = type(named, field(3, 'TransformTracks', type(named)))
  const rootType = type(
    field(4, 'Skeletons', type(named, field(3, 'Bones', boneType))),
    field(4, 'Animations', type(named, field(10, 'Duration'), field(4, 'TrackGroups', groupType))),
  )
  const bone = ([name, parent, ...at]) => {
    const inverse = floats(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...at.map((metres) => metres * -100), 1)
    return [text(name), u32(parent), Buffer.alloc(68), inverse]
  }
  const root = add(
    references(Object.entries(skeletons).map(([name, bones]) => [text(name), array(bones.map(bone))])),
    references(
      Object.entries(animations).map(([name, { seconds, skeleton, bones }]) => [
        text(name),
        floats(seconds),
        references([[text(skeleton), array(bones.map(text))]]),
      ]),
    ),
  )

  const stored = isCompressed ? packOodle1(Buffer.concat(pieces), [size, size, size]) : Buffer.concat(pieces)
  const dataAt = 88 + 44 + pointers.length * 12
  const section = u32(isCompressed ? 2 : 0, dataAt, stored.length, size, 4, size, size, 132, pointers.length, 0, 0)
  const body = Buffer.concat([section, ...pointers, stored])
  const header = u32(0, 0, 0, 0, 6, 88 + body.length, crc32(body), 56, 1, 0, rootType, 0, root, 0, 0, 0, 0, 0)
  return Buffer.concat([Buffer.from(GR2_START, 'latin1'), header, body])
}
