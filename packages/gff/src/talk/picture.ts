// Draws the flow of a conversation as SVG, from left to right.
import { Graph, layout } from '@dagrejs/dagre'
import { type FormatContext, InputError } from '@modbuild/contract'
import { decodeText, escapeXmlText, readableString, xmlCanHold } from '@modbuild/io'
import { readGff } from '../convert.ts'
import type { GffStruct, LocText } from '../model.ts'
import type { GffForm } from '../names.ts'
import { textOptions } from '../options.ts'
import { arrange } from './arrange.ts'
import { chooseConventions } from './conventions.ts'
import { readTalkText } from './reader.ts'
import { textsOf } from './vocabulary.ts'
import { DIVIDER, type Printed, printStatements } from './writer.ts'

/** A picture has at most this many boxes, and this many in a row. The layout needs much time and stack for more. */
const [BOX_LIMIT, ROW_LIMIT] = [5000, 500]
/** With more jumps than this, arrows would hide the lines. Each jump is then a small box that names its label. */
const ARROW_LIMIT = 25
const [COLUMNS, MOST_ROWS, CHARACTER_WIDTH, ROW_HEIGHT, PADDING, MARGIN] = [36, 8, 7.3, 15, 8, 12]
const FILLS = { start: '#e8e8e8', npc: '#fdeedc', pc: '#dfebfb', jump: '#ffffff' } as const
const STYLES = { head: ' font-weight="bold"', speech: '', note: ' fill="#555" font-style="italic"' } as const

interface Row {
  readonly text: string
  readonly style: keyof typeof STYLES
}

/** The layout adds the middle of a box, and the points of an arrow. */
interface Box {
  readonly fill: string
  readonly rows: readonly Row[]
  width: number
  height: number
  x?: number
  y?: number
}

interface Arrow extends Box {
  readonly isJump: boolean
  points?: { x: number; y: number }[]
}

export function drawConversation(bytes: Buffer, form: GffForm, context: FormatContext): Buffer {
  const options = textOptions(context)
  // A picture shows no string of a talk table, so any number will do for a name.
  const reading = { warn: context.warn, resolve: (): number => 0 }
  const talk = form === 'talk' ? readTalkText(decodeText(bytes, { keepStrayBytes: true }), options, reading) : undefined
  const gff = talk?.gff ?? readGff(bytes, form, options, reading)
  const arrangement = arrange(gff)
  const conventions = chooseConventions(arrangement, options)
  const labelOf = (line: GffStruct): string | undefined => talk?.statements.get(line)?.label?.text
  const statements = printStatements(gff, arrangement, conventions, options, { labelOf })
  if (statements.length > BOX_LIMIT || statements.some(({ depth }: Printed): boolean => depth >= ROW_LIMIT)) {
    throw new InputError('gff/too-large', `A picture can show ${BOX_LIMIT} lines and jumps, nested ${ROW_LIMIT} deep`)
  }
  const speechOf = (line: GffStruct): string => {
    const texts = textsOf(line)
    const { language = 0, text = '' } =
      texts.find((each: LocText) => each.language === conventions.language) ?? texts[0] ?? {}
    return readableString(text, options.languageEncoding(language))
  }
  return Buffer.from(svgOf(graphOf(statements, speechOf)))
}

function graphOf(statements: readonly Printed[], speechOf: (line: GffStruct) => string): Graph {
  const graph = new Graph({ multigraph: true })
  graph.setGraph({ rankdir: 'LR', nodesep: 14, ranksep: 36, marginx: MARGIN, marginy: MARGIN, ranker: 'tight-tree' })
  graph.setNode('start', boxOf(FILLS.start, rowsOf('start', 'head')))
  const labelled = new Map(statements.map(({ head }, index) => [/^\[(.*)\]/.exec(head)?.[1], `n${index}`]))
  const hasArrows = statements.filter(({ head }: Printed): boolean => head === '->').length <= ARROW_LIMIT
  const open: (string | undefined)[] = ['start']
  for (const [index, { subject, depth, head, text, annotations }] of statements.entries()) {
    if (subject === DIVIDER) open[0] = undefined
    if (typeof subject === 'string') continue
    const [id, from, isJump] = [`n${index}`, open[depth], head === '->']
    const shown = annotations.filter((each: string): boolean => /^(if|or|do|quest|speaker) /.test(each))
    const strref = text === '' ? annotations.filter((each: string): boolean => /^strref [^0]/.test(each)) : []
    const notes = [...strref, ...shown].flatMap((each: string): Row[] => rowsOf(each, 'note'))
    const isArrow = isJump && hasArrows
    if (!isJump) {
      const rows = [...rowsOf(head.slice(0, -1), 'head'), ...rowsOf(speechOf(subject), 'speech'), ...notes]
      graph.setNode(id, boxOf(head.endsWith('NPC:') ? FILLS.npc : FILLS.pc, rows))
    } else if (!isArrow) graph.setNode(id, boxOf(FILLS.jump, [...rowsOf(`→ ${text}`, 'head'), ...notes]))
    const arrow = { ...boxOf('none', isArrow ? notes : []), isJump, labelpos: 'c' }
    if (from) graph.setEdge(from, isArrow ? (labelled.get(text) as string) : id, arrow, id)
    open[depth + 1] = id
  }
  // The order in which the game tries lines has a meaning, so siblings keep it.
  layout(graph, { disableOptimalOrderHeuristic: true })
  return graph
}

/** The letters of East Asia are twice as wide as others. */
function widthOf(text: string): number {
  return text.length + (text.match(/[\u2e80-\ud7ff\uff00-\uff60]/g)?.length ?? 0)
}

function rowsOf(text: string, style: Row['style']): Row[] {
  const plain = [...text.slice(0, 1000).replace(/\s+/g, ' ')].map((each: string) =>
    xmlCanHold(each) ? each : '\ufffd',
  )
  const rows = plain.join('').match(new RegExp(`\\S.{0,${COLUMNS - 1}}(?= |$)|\\S{${COLUMNS}}`, 'gu')) ?? []
  const cut = rows.length > MOST_ROWS ? [...rows.slice(0, MOST_ROWS - 1), '…'] : rows
  return cut.map((row: string): Row => ({ text: row, style }))
}

function boxOf(fill: string, rows: readonly Row[]): Box {
  if (rows.length === 0) return { fill, rows, width: 0, height: 0 }
  const width = Math.max(...rows.map(({ text }: Row): number => widthOf(text))) * CHARACTER_WIDTH
  return { fill, rows, width: Math.ceil(width) + 2 * PADDING, height: rows.length * ROW_HEIGHT + PADDING }
}

function boxSvg({ fill, rows, width, height, x = 0, y = 0 }: Box): string {
  const [left, top] = [Math.round(x - width / 2), Math.round(y - height / 2)]
  const paint = fill === 'none' ? 'fill="#fff"' : `fill="${fill}" stroke="#777"`
  const texts = rows.map(({ text, style }: Row, row: number): string => {
    return `<text x="${left + PADDING}" y="${top + (row + 1) * ROW_HEIGHT}"${STYLES[style]}>${escapeXmlText(text)}</text>`
  })
  return `<g><rect x="${left}" y="${top}" width="${width}" height="${height}" rx="5" ${paint}/>${texts.join('')}</g>`
}

/** The corners between the points are rounded. */
function arrowSvg({ points = [], isJump }: Arrow): string {
  const at = (x: number, y: number): string => `${Math.round(x)},${Math.round(y)}`
  const steps = points.map(({ x, y }, index: number): string => {
    const next = points[index + 1]
    if (index === 0 || !next) return (next ? 'M' : 'L') + at(x, y)
    return `Q${at(x, y)} ${at((x + next.x) / 2, (y + next.y) / 2)}`
  })
  const dashes = isJump ? ' stroke-dasharray="5 4"' : ''
  return `<path d="${steps.join('')}" fill="none" stroke="#666"${dashes} marker-end="url(#tip)"/>`
}

function svgOf(graph: Graph): string {
  const arrows: Arrow[] = graph.edges().map((edge: object) => graph.edge(edge))
  // The size that the layout gives holds only the boxes, and an arrow that leads back goes round them.
  const ys = arrows.flatMap(({ points = [] }: Arrow): number[] => points.map(({ y }): number => y))
  const top = Math.floor(ys.reduce((least: number, y: number): number => Math.min(least, y - MARGIN), 0))
  const bottom = ys.reduce((most: number, y: number): number => Math.max(most, y + MARGIN), graph.graph().height)
  const [width, height] = [graph.graph().width, bottom - top].map(Math.ceil)
  const boxes: Box[] = [
    ...graph.nodes().map((id: string) => graph.node(id)),
    ...arrows.filter(({ rows }) => rows.length > 0),
  ]
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 ${top} ${width} ${height}" font-family="monospace" font-size="12">`,
    '<marker id="tip" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto"><path d="M0,0L8,4L0,8z" fill="#666"/></marker>',
    `<rect y="${top}" width="${width}" height="${height}" fill="#fff"/>`,
    ...arrows.map(arrowSvg),
    ...boxes.map(boxSvg),
    '</svg>\n',
  ].join('\n')
}
