import { InputError, SourceText } from '@modbuild/contract'
import { decodeText, getEncoding } from '@modbuild/io'
import { keyOf, type Model, type ModelNode, type Use, unlessNull, type Word } from './model.ts'

const USES: ReadonlyMap<string, Use['kind']> = new Map([
  ['bitmap', 'texture'],
  ['texture', 'texture'],
  ['texture0', 'texture'],
  ['texture1', 'texture'],
  ['texture2', 'texture'],
  ['materialname', 'material'],
  ['refmodel', 'model'],
  ['chunkname', 'model'],
])

/** The rows of these lists start with names, which could be taken for keywords. */
const WORD_LISTS: ReadonlySet<string> = new Set(['weights', 'multimaterial', 'texturenames'])

export interface Property {
  readonly node: ModelNode
  /** Inside an animation, this is its index among the model's animations. */
  readonly animation: number | undefined
  readonly keyword: string
  readonly words: readonly Word[]
  readonly lines: Lines
}

/** Reads an ASCII MDL, PWK, DWK or WOK. As the game does, it passes over lines that it does not know. */
export function readAscii(bytes: Uint8Array, visit?: (property: Property) => void): Model {
  const source = new SourceText(decodeText(bytes, { fallback: getEncoding('windows-1252') }))
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  const model: Model = { form: 'ascii', nodes: [], animations: [], isCutShort: false }
  const lines = new Lines(source)
  let open: ModelNode | undefined
  let isInAnimation = false
  let list = { keyword: '', rows: 0 }
  for (let words = lines.next(); words; words = lines.next()) {
    const keyword = keyOf(words[0])
    const isRow = list.rows-- > 0 && keyword !== 'endnode'
    if (visit && open && !isRow) {
      visit({ node: open, animation: isInAnimation ? model.animations.length - 1 : undefined, keyword, words, lines })
    }
    if (isRow) {
      if (list.keyword === 'texturenames') addUse(open, 'texture', words[0])
    } else if (keyword === 'node') {
      if (words.length < 3) throw new InputError('mdl/bad-node', 'A node needs a type and a name', words[0].place)
      if (open) throw unclosed(open, 'the next node begins')
      open = { name: words[2], type: keyOf(words[1]), parent: undefined, rotation: 0, isDrawn: true, uses: [] }
      if (!isInAnimation) model.nodes.push(open)
    } else if (keyword === 'endnode') {
      open = undefined
      list.rows = 0
    } else if (WORD_LISTS.has(keyword)) list = { keyword, rows: Number(words[1]?.text) }
    else if (keyword === 'newanim' || keyword === 'doneanim') {
      isInAnimation = keyword === 'newanim'
      if (isInAnimation) model.animations.push(words[1]?.text ?? '')
    } else if (open) readProperty(open, keyword, words)
    else readHeader(model, keyword, words)
  }
  if (open) throw unclosed(open, 'the file ends')
  return model
}

function unclosed({ name }: ModelNode, event: string): InputError {
  return new InputError('mdl/bad-node', `The node "${name.text}" has no endnode before ${event}`, name.place)
}

function readHeader(model: Model, keyword: string, words: readonly Word[]): void {
  if (keyword === 'newmodel' || keyword === 'beginwalkmeshgeom') model.name ??= words[1]
  else if (keyword === 'setsupermodel') model.supermodel = unlessNull(words[2])
  else if (keyword === 'classification') model.classification = words[1] && keyOf(words[1])
  if (keyword === 'beginmodelgeom' || keyword === 'beginwalkmeshgeom') model.isCutShort = true
  else if (keyword === 'donemodel' || keyword === 'endwalkmeshgeom') model.isCutShort = false
}

function readProperty(node: ModelNode, keyword: string, words: readonly Word[]): void {
  const kind = USES.get(keyword)
  if (kind) addUse(node, kind, words[1])
  else if (keyword === 'parent') node.parent = unlessNull(words[1])
  else if (keyword === 'render') node.isDrawn = !/^(0|false)$/i.test(words[1]?.text ?? '')
  else if (keyword === 'orientation') {
    const [x, y, z, angle] = words.slice(1).map(({ text }) => Number(text))
    node.rotation = x || y || z ? angle || 0 : 0
  }
}

function addUse(node: ModelNode | undefined, kind: Use['kind'], word: Word | undefined): void {
  const name = unlessNull(word)
  if (name) node?.uses.push({ kind, ...name })
}

export interface Row {
  readonly cells: string[]
  readonly offset: number
}

/** Gives the lines that start with a word. Most of a model is rows of numbers, which are split only on request. */
export class Lines {
  readonly source: SourceText
  readonly #pattern = /^[ \t]*([^\s\d.#+-][^\r\n#]*)/gm
  #start = 0

  constructor(source: SourceText) {
    this.source = source
  }

  next(): Word[] | undefined {
    const match = this.#pattern.exec(this.source.text)
    if (!match) return undefined
    this.#start = match.index
    const { line, column } = this.source.locate(this.#pattern.lastIndex - match[1].length)
    return Array.from(match[1].matchAll(/\S+/g), ({ 0: text, index }) => ({
      text,
      place: { line, column: column + index, length: text.length },
    }))
  }

  current(): Row {
    const [row] = this.#rowsFrom(this.#start)
    return row
  }

  /** Looks ahead from the line that `next` gave, past blank lines and comments. */
  rows(): Iterable<Row> {
    return this.#rowsFrom(this.#pattern.lastIndex)
  }

  *#rowsFrom(start: number): Iterable<Row> {
    const pattern = /^[ \t]*([^\s#][^\r\n]*)/gm
    pattern.lastIndex = start
    for (let match = pattern.exec(this.source.text); match; match = pattern.exec(this.source.text)) {
      // The # in 1.#QNAN, which some exporters write, starts no comment.
      const [text] = match[1].split(/#(?!QNAN|IND|INF)/, 1)
      yield { cells: text.trimEnd().split(/\s+/), offset: pattern.lastIndex - match[1].length }
    }
  }
}
