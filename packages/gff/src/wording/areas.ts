// Tells the changes to the three files of an area: its tiles, what is placed in it, and the comments on those.
import { digestOf, pairAnywhere, pairItems, quote, showPath, tellTexts } from '@modbuild/changes'
import { count, groupBy, type Remark, type Step, type Tree } from '@modbuild/contract'
import { itemsIn } from '../dialog/graph.ts'
import { placedType } from '../instances/placed-objects.ts'
import { tellFields, without } from './fields.ts'
import { nameOfObject, textIn, valueIn } from './items.ts'

const PLACEMENT = /^([XYZ](Position)?|[XY]Orientation|Bearing|Geometry|SpawnPointList)$/
/** A smaller move, in metres, or a smaller turn, in degrees, comes from saving and not from the author. */
const [LEAST_MOVE, LEAST_TURN] = [0.005, 0.5]

function numberIn(tree: Tree, ...labels: string[]): number {
  return Number(valueIn(tree, ...labels) ?? 0)
}

function positionOf(object: Tree): number[] {
  return ['X', 'Y', 'Z'].map((axis: string): number => numberIn(object, axis, `${axis}Position`, `Point${axis}`))
}

function metres(value: number): string {
  return (Math.round(value * 100) / 100 + 0).toFixed(2).replace(/0$/, '')
}

function spot(object: Tree): string {
  return positionOf(object).slice(0, 2).map(metres).join(', ')
}

/** Gives the degrees as the toolset shows them, from north and against the clock. */
function facingOf(object: Tree): number {
  const [x, y] = [numberIn(object, 'XOrientation'), numberIn(object, 'YOrientation')]
  const radians = object.fields?.has('XOrientation') ? Math.atan2(-x, y) : numberIn(object, 'Bearing', 'Orientation')
  return ((((radians * 180) / Math.PI) % 360) + 360) % 360
}

function turnBetween(old: Tree, now: Tree): number {
  return 180 - Math.abs(Math.abs(facingOf(old) - facingOf(now)) - 180)
}

function isApart(old: Tree, now: Tree, axes: readonly number[]): boolean {
  const [from, to] = [positionOf(old), positionOf(now)]
  return axes.some((axis: number): boolean => Math.abs(from[axis] - to[axis]) > LEAST_MOVE)
}

function tellPlacement(old: Tree, now: Tree, subject: string, at: readonly Step[]): Remark[] {
  const remarks: Remark[] = []
  const say = (verb: string, show: (object: Tree) => string): void => {
    const [from, to] = [show(old), show(now)]
    remarks.push({ op: 'set', path: showPath(at), subject, text: `${verb} from ${from} to ${to}`, from, to })
  }
  const rise = positionOf(now)[2] - positionOf(old)[2]
  // An object that is moved follows the ground, so only a large step up or down is worth a word then.
  const isMoved = isApart(old, now, [0, 1])
  if (isMoved) say('moved', spot)
  if (Math.abs(rise) > (isMoved ? 0.5 : LEAST_MOVE))
    say(rise > 0 ? 'raised' : 'lowered', (each) => metres(positionOf(each)[2]))
  if (turnBetween(old, now) > LEAST_TURN) say('turned', (each) => `${Math.round(facingOf(each)) % 360}°`)
  for (const [label, noun] of Object.entries({ Geometry: 'outline', SpawnPointList: 'spawn points' })) {
    const [from, to] = [itemsIn(old, label), itemsIn(now, label)]
    const differs = (point: Tree, index: number): boolean =>
      isApart(point, to[index], [0, 1]) || turnBetween(point, to[index]) > LEAST_TURN
    if (from.length === to.length && !from.some(differs)) continue
    const text = `new ${noun} (${from.length === to.length ? '' : `${from.length} → `}${count(to.length, 'point')})`
    remarks.push({ op: 'set', path: showPath([...at, label]), subject, text })
  }
  return remarks
}

function tellObjects(label: string, noun: string, base: Tree, edited: Tree): Remark[] {
  const [old, now] = [itemsIn(base, label), itemsIn(edited, label)]
  const { origins } = pairItems(old, now)
  const kept = new Set(origins)
  const namesakes = groupBy(now, (object: Tree): string => nameOfObject(object, noun))
  const whole = (op: 'add' | 'delete', object: Tree, step: Step): Remark => {
    const shown = `${nameOfObject(object, noun)} at ${spot(object)}`
    const text = `${op === 'add' ? 'placed' : 'removed'} ${shown}`
    return { op, path: showPath([label, step]), text, [op === 'add' ? 'to' : 'from']: shown }
  }
  const tellObject = (object: Tree, index: number): Remark[] => {
    const origin = origins[index]
    if (origin === undefined) return [whole('add', object, { key: object.keys?.[0] })]
    const [was, path] = [old[origin], [label, { index: origin }]]
    if (digestOf(was) === digestOf(object)) return []
    const name = nameOfObject(object, noun)
    const subject = namesakes.get(name)?.length === 1 ? name : `${name} at ${spot(object)}`
    const [from, to] = [was, object].map((each: Tree): Tree => without(each, (field) => PLACEMENT.test(field)))
    return [...tellPlacement(was, object, name, path), ...tellFields(from, to, { root: edited, subject, path })]
  }
  return [
    ...old.flatMap((object, index): Remark | [] => (kept.has(index) ? [] : whole('delete', object, { index }))),
    ...now.flatMap(tellObject),
  ]
}

function placedLists(...files: Tree[]): [label: string, noun: string][] {
  const labels = new Set(files.flatMap(({ fields }: Tree): string[] => [...(fields?.keys() ?? [])]))
  return [...labels].flatMap((label): [string, string][] => {
    const noun = placedType(label)
    return noun ? [[label, noun]] : []
  })
}

export function tellInstances(base: Tree, edited: Tree): Remark[] {
  const [from, to] = [base, edited].map((file: Tree): Tree => without(file, (label) => !!placedType(label)))
  return [
    ...tellFields(from, to, { root: edited }),
    ...placedLists(base, edited).flatMap(([label, noun]): Remark[] => tellObjects(label, noun, base, edited)),
  ]
}

export function summaryOfInstances(file: Tree): string {
  const counts = placedLists(file).flatMap(([label, noun]): string | [] => {
    const { length } = itemsIn(file, label)
    return length > 0 ? count(length, noun) : []
  })
  return counts.join(', ') || 'nothing is placed'
}

/** Comments come and go with their objects, whose file tells of that. So only a comment in place of another is told. */
export function tellComments(base: Tree, edited: Tree): Remark[] {
  return placedLists(base, edited).flatMap(([label, noun]): Remark[] => {
    const [old, now] = [base, edited].map((file) => itemsIn(file, label).map((item) => valueIn(item, 'Comment') ?? ''))
    const pairs = pairAnywhere(old, now)
    const [left, right] = [new Set(pairs.map(([from]) => from)), new Set(pairs.map(([, to]) => to))]
    const lost = [...old.keys()].filter((index: number): boolean => !left.has(index))
    const come = [...now.keys()].filter((index: number): boolean => !right.has(index))
    // Where objects were also placed or removed, there is no telling which comment has become which.
    if (old.length !== now.length) return []
    return lost.map((index: number, at: number): Remark => {
      const [from, to] = [old[index], now[come[at]]]
      const text = `the comment on a ${noun} ${tellTexts(from, to)}`.replace(/ a (?=[ei])/, ' an ')
      return { op: 'set', path: showPath([label, { index }, 'Comment']), text, from, to }
    })
  })
}

function tellTiles(base: Tree, edited: Tree): Remark[] {
  const [old, now] = [itemsIn(base, 'Tile_List'), itemsIn(edited, 'Tile_List')]
  const [oldWidth, width] = [numberIn(base, 'Width') || 1, numberIn(edited, 'Width') || 1]
  const changed = now.flatMap((tile: Tree, index: number) => {
    const [x, y] = [index % width, Math.floor(index / width)]
    const was = x < oldWidth ? old[y * oldWidth + x] : undefined
    const differs = (label: string): boolean => numberIn(was as Tree, label) !== numberIn(tile, label)
    const labels = was ? [...(tile.fields?.keys() ?? [])].filter(differs) : []
    const isRepainted = labels.some((label: string): boolean => /^Tile_(ID|Orientation|Height)$/.test(label))
    return labels.length > 0 ? { x, y, what: isRepainted ? 'repainted' : 'changed the lights or animations of' } : []
  })
  return Array.from(
    groupBy(changed, ({ what }): string => what),
    ([what, tiles]): Remark => {
      const span = (axis: 'x' | 'y'): string => {
        const sorted = tiles.map((tile): number => tile[axis]).sort((a: number, b: number): number => a - b)
        return sorted[0] === sorted.at(-1) ? ` ${sorted[0]}` : `s ${sorted[0]} to ${sorted.at(-1)}`
      }
      const text = `${what} ${count(tiles.length, 'tile')} in column${span('x')}, row${span('y')}`
      return { op: 'set', path: 'Tile_List', text }
    },
  )
}

/** The toolset raises an area's `Version` at each save. */
export function tellArea(base: Tree, edited: Tree): Remark[] {
  const [from, to] = [base, edited].map((file) => without(file, (label) => /^(Tile_List|Version)$/.test(label)))
  return [...tellFields(from, to, { root: edited }), ...tellTiles(base, edited)]
}

export function summaryOfArea(file: Tree): string {
  const name = textIn(file.fields?.get('Name'))
  const size = file.fields?.has('Tile_List') && `${valueIn(file, 'Width')} by ${valueIn(file, 'Height')} tiles`
  return [name && quote(name), size].filter(Boolean).join(', ')
}
