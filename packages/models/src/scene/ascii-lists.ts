import { InputError } from '@modbuild/contract'
import type { Property, Row } from '../ascii-reader.ts'
import { isCoordinate } from '../model.ts'

/** This is what exporters write where they have divided by zero. */
const NOT_A_NUMBER = /^[+-]?(nan|inf|1\.#)/i
/** Elsewhere real models have garbage, such as texture coordinates of 5e+23, and it counts as zero. */
const EXACT: ReadonlySet<string> = new Set(['verts', 'position', 'scale'])
/** A compiled mesh has room for 65,535 vertices. */
const MAX_ROWS = 250_000
const STARTS_AS_NUMBER = /^([\d.+-]|nan$|inf$)/i

export interface List {
  readonly offsets: readonly number[]
  readonly values: readonly (readonly number[])[]
}

/** Reads `width` numbers from a row, of which `least` must be there. The rest are zero. */
function parse({ keyword, lines }: Property, { cells, offset }: Row, least: number, width: number): number[] {
  const numbers: number[] = []
  for (let index = 0; index < width; index++) {
    const text = cells.at(index) ?? (index < least ? undefined : '0')
    const value = Number(text)
    // A smoothing group is a set of 32 bits.
    if (isCoordinate(value) || (keyword === 'faces' && Number.isFinite(value))) numbers.push(value)
    else if (text && !EXACT.has(keyword) && (!Number.isNaN(value) || NOT_A_NUMBER.test(text))) numbers.push(0)
    else {
      const needs = `"${keyword}" needs ${least === 1 ? 'a number' : `${least} numbers`}`
      const message = text ? `${needs}, and "${text.slice(0, 30)}" will not do` : needs
      const hint = /\d,\d/.test(text ?? '') ? 'Numbers need a decimal point, not a comma.' : undefined
      throw lines.source.error('mdl/bad-number', message, offset, { hint })
    }
  }
  return numbers
}

/** Gives those that follow the keyword on its own line. */
export function numbersOf(property: Property, count: number, least: number = count): number[] {
  const row = property.lines.current()
  return parse(property, { ...row, cells: row.cells.slice(1) }, least, count)
}

/** A list's count is only the most that it has: keys may have none, and one real file has a count and no keys. */
export function readKeys(property: Property, width: number): List {
  return readNumbers(property, Number(property.words[1]?.text) || Number.POSITIVE_INFINITY, width, width)
}

/** Gives exactly as many rows as the keyword's line says. */
export function readCounted(property: Property, least: number, width: number = least): List {
  const [count] = numbersOf(property, 1)
  if (count > MAX_ROWS) {
    const message = `"${property.keyword}" has ${count} rows, and the limit is ${MAX_ROWS}`
    throw new InputError('mdl/too-large', message, property.words[0].place)
  }
  const list = readNumbers(property, count, least, width)
  if (list.values.length === count) return list
  const message = `"${property.keyword}" promises ${count} rows, and ${list.values.length} follow`
  throw new InputError('mdl/bad-mesh', message, property.words[0].place)
}

function readNumbers(property: Property, count: number, least: number, width: number): List {
  const [offsets, values]: [number[], number[][]] = [[], []]
  for (const row of property.lines.rows()) {
    if (values.length >= count || !STARTS_AS_NUMBER.test(row.cells[0])) break
    offsets.push(row.offset)
    values.push(parse(property, row, least, width))
  }
  return { offsets, values }
}

/** Gives for each vertex, its bones' lower-case names and their weights, the heaviest first. */
export function readWeights(property: Property): [string, number][][] {
  const [count] = numbersOf(property, 1, 0)
  const all: [string, number][][] = []
  for (const { cells } of property.lines.rows()) {
    if (all.length >= count || cells.length < 2 || Number.isNaN(Number(cells[1]))) break
    const pairs: [string, number][] = []
    for (let i = 0; i + 1 < cells.length; i += 2) pairs.push([cells[i].toLowerCase(), Number(cells[i + 1]) || 0])
    all.push(pairs.sort((a, b) => b[1] - a[1]))
  }
  return all
}
