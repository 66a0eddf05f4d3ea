/** Holds the number that a spreadsheet has damaged, or else says why nobody can tell what it was. */
export type Damage = { readonly mended: string } | { readonly cause: string }

/** Says how the cells of a column write their numbers. */
export interface NumberStyle {
  readonly isNumeric: boolean
  readonly hasDecimalCommas: boolean
}

const NUMBER = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)f?|0x[\da-f]+|(?:tlk|\S+da):\w+)$/i
const EXPONENT = /^(-?)(\d+)(?:[.,](\d+))?e([-+]\d{1,3})$/i
const DECIMAL_COMMA = /^-?\d+,\d+$/
/** `1,250` is a little over one in Paris and over a thousand in London. */
const EITHER_COMMA = /^-?[1-9]\d{0,2},\d{3}$/
const EITHER_POINT = /^-?[1-9]\d{0,2}\.\d{3}$/
const GROUPED = /^(-?[1-9]\d{0,2}([,. '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/
const MONTH = '(?:jan|feb|fév|m[aä]r|mrz|a[pv]r|ma[yi]|ju[nli]|aug|aoû|sep|o[ck]t|nov|d[eé][cz])\\p{L}{0,6}\\.?'
const DATE = new RegExp(
  `^(?:\\d{1,4}([-/.])\\d{1,2}\\1\\d{1,4}(?:[T ][\\d:]+)?|\\d{1,2}(?:[-/ ]|\\. ?)${MONTH}(?:[-/ ]\\d{2,4})?|${MONTH}[-/ ]\\d{1,4}|\\d{1,2}:\\d\\d(?::\\d\\d)?)$`,
  'iu',
)
const FORMATTED = /^(?:-?[\d.,]+ ?[%€]|-?[$€£] ?[\d.,]+|\([\d.,]+\)|[\d.,]+-)$/
const COMMA_STYLE: NumberStyle = { isNumeric: true, hasDecimalCommas: true }

/** Says whether {@link damageOf} could find fault with the cell, in some column. */
export function mayBeDamaged(cell: string): boolean {
  return !EITHER_POINT.test(cell) && damageOf(cell, COMMA_STYLE) !== undefined
}

export function numberStyleOf(cells: Iterable<string | undefined>): NumberStyle {
  let numbers = 0
  let words = 0
  let hasDecimalCommas = false
  let hasLists = false
  for (const cell of cells) {
    if (!cell || /^\*+$/.test(cell)) continue
    if (NUMBER.test(cell)) numbers++
    else if (mayBeDamaged(cell)) hasDecimalCommas ||= DECIMAL_COMMA.test(cell) && !EITHER_COMMA.test(cell)
    else if (/^'?\d+(,\d+)+$/.test(cell)) hasLists = true
    else words++
  }
  return { isNumeric: !hasLists && (words === 0 || numbers > words), hasDecimalCommas }
}

/** Says what a spreadsheet has done to a cell in a column of numbers, if anything. */
export function damageOf(written: string, { hasDecimalCommas }: NumberStyle): Damage | undefined {
  if (written.length > 40) return undefined
  // This replaces no-break spaces, full-width digits and the typographer's minus.
  const cell = written.normalize('NFKC').replace(/^[−–]/, '-')
  if (DATE.test(cell)) return { cause: 'is a date or a time, which a spreadsheet makes of numbers such as 1.5' }
  if (FORMATTED.test(cell))
    return { cause: 'is formatted for show, and the game would not read the number that is meant' }
  if (/^(TRUE|FALSE)$/.test(cell)) return { mended: cell === 'TRUE' ? '1' : '0' }
  const exponent = EXPONENT.exec(cell)
  if (exponent) return spelledOut(exponent)
  if (EITHER_POINT.test(cell)) {
    return hasDecimalCommas ? { cause: 'may be thousands, as other cells have decimal commas' } : undefined
  }
  if (EITHER_COMMA.test(cell) && !hasDecimalCommas) return { cause: 'has either a decimal comma or one for thousands' }
  if (DECIMAL_COMMA.test(cell)) return { mended: cell.replace(',', '.') }
  const grouped = GROUPED.exec(cell)
  if (grouped) return { mended: grouped[1].replaceAll(grouped[2], '') + (grouped[3] ? `.${grouped[3]}` : '') }
  return cell !== written && /^-?\d+(\.\d+)?$/.test(cell) ? { mended: cell } : undefined
}

/** `1E+05` is 100000, but `1.23E+05` is what a spreadsheet also shows for 123456. */
function spelledOut([, sign, whole, fraction = '', power]: RegExpExecArray): Damage {
  const digits = whole + fraction
  const point = whole.length + Number(power)
  if (point > digits.length && /[1-9]/.test(fraction)) return { cause: 'has lost its last digits' }
  const padded = '0'.repeat(Math.max(0, 1 - point)) + digits.padEnd(point, '0')
  const cut = Math.max(point, 1)
  const decimals = padded.slice(cut).replace(/0+$/, '')
  return { mended: sign + padded.slice(0, cut).replace(/^0+(?=\d)/, '') + (decimals && `.${decimals}`) }
}
