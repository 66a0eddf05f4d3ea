import { columnsOf, type Member } from './columns.ts'
import type { Cell, Frame, Line } from './lines.ts'
import { columnAfter, INDENT, type Piece, withoutEndSpace } from './pieces.ts'

/** A line that starts this near to the column of an anchor was meant to stand under it. */
const NEAR = 2

interface Row {
  code: string
  width: number
  /** This comment ends the line. It is added once its column is known. */
  readonly comment: Piece | undefined
  commentColumn: number
}

export function print(lines: readonly Line[], lineEnd: string): string {
  const rows: Row[] = []
  const members: Member<Row>[] = []
  const disabled = disabledCodeIn(lines)
  for (const [index, line] of lines.entries()) {
    const { piece } = line.cells[0]
    const isLoneComment = line.cells.length === 1 && piece.kind === 'comment'
    const isUnder = isLoneComment && piece.breaks === 1 && rows[index - 1]?.comment?.column === piece.column
    line.indent = disabled.has(line) ? 0 : indentOf(line)
    const row = printCode(line, lineEnd)
    const continues = isUnder && members.at(-1)?.row === index - 1
    if (row.comment && (continues || !isLoneComment))
      members.push({ item: row, key: `${row.comment.column}`, row: index })
    rows.push(row)
  }
  for (const column of columnsOf(members)) {
    const widest = column.reduce((most, row) => Math.max(most, row.commentColumn), 0)
    for (const row of column) row.commentColumn = widest
  }
  const texts = rows.map(({ code, width, comment, commentColumn }, index) => {
    const rest = comment ? ' '.repeat(commentColumn - width) + moved(comment, commentColumn, lineEnd) : ''
    return lineEnd.repeat(lines[index].emptyLinesBefore) + code + rest + lineEnd
  })
  return texts.join('')
}

/** Code that was turned off with `//` at the margin has its indent after the slashes, so it stays at the margin. */
function disabledCodeIn(lines: readonly Line[]): Set<Line> {
  const runs: Line[][] = []
  for (const [index, line] of lines.entries()) {
    const { column, text, breaks } = line.cells[0].piece
    if (column > 0 || !text.startsWith('//')) continue
    const run = runs.at(-1)
    if (run && breaks === 1 && run.at(-1) === lines[index - 1]) run.push(line)
    else runs.push([line])
  }
  return new Set(runs.filter((run) => run.some(({ cells }) => /^\/\/(\t| {3})/.test(cells[0].piece.text))).flat())
}

function printCode({ cells, indent }: Line, lineEnd: string): Row {
  const last = cells[cells.length - 1]
  const comment = last.piece.kind === 'comment' ? last.piece : undefined
  let [code, width, spaces] = ['', 0, indent]
  for (const cell of comment ? cells.slice(0, -1) : cells) {
    const { piece } = cell
    cell.column = width + spaces + cell.spaces
    const text = piece.kind === 'comment' ? moved(piece, cell.column, lineEnd) : piece.text
    code += ' '.repeat(cell.column - width) + text
    const lastRow = piece.endLine > piece.line ? piece.text.length - piece.text.lastIndexOf('\n') : 0
    width = lastRow > 0 ? piece.width + (text.length - text.lastIndexOf('\n') - lastRow) : cell.column + piece.width
    spaces = 0
  }
  // A comment after a lone `{` stands above the block's statements.
  const gap = cells.length === 2 && cells[0].piece.kind === '{' ? INDENT - 1 : last.spaces
  return { code, width, comment, commentColumn: width + spaces + gap }
}

function indentOf({ start }: Line): number {
  if ('depth' in start) return start.depth * INDENT
  return 'closes' in start ? start.closes.line.indent : indentWithin(start.within)
}

/** The later lines of a frame stand under an anchor if their author put them there, and are one step in otherwise. */
function indentWithin(frame: Frame): number {
  if (frame.indent !== undefined) return frame.indent
  const { line, anchors, continuation } = frame
  let outer = frame.parent
  while (outer?.line === line && !outer.continuation) outer = outer.parent
  const around = outer?.line === line ? outer : undefined
  const hanging = (around ? indentWithin(around) : line.indent) + INDENT
  const distance = ({ piece }: Cell): number => Math.abs(piece.column - (continuation?.column ?? Number.NaN))
  const wasHanging = continuation?.column === (around?.continuation ?? line.cells[0].piece).column + INDENT
  const near = anchors.filter((anchor) => distance(anchor) <= (wasHanging ? 0 : NEAR))
  frame.indent = near.sort((a, b) => distance(a) - distance(b))[0]?.column ?? hanging
  return frame.indent
}

/** The later lines of a comment move with its first, as far as their indents allow. */
function moved({ text, column, line, endLine }: Piece, to: number, lineEnd: string): string {
  if (line === endLine) return text
  const [first, ...rest] = text.split('\n').map(withoutEndSpace)
  const indents = rest.map((row) => /^[ \t]*/.exec(row)?.[0] ?? '')
  const widths = indents.map((indent) => columnAfter(0, indent))
  const shift = widths.reduce((most, width, index) => (rest[index] ? Math.max(most, -width) : most), to - column)
  const move = (row: string, index: number): string =>
    row && shift !== 0 ? ' '.repeat(widths[index] + shift) + row.slice(indents[index].length) : row
  return [first, ...rest.map(move)].join(lineEnd)
}
