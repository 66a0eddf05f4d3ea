import { isInputError, type LinkContext, type LinkedSource, SourceText } from '@modbuild/contract'
import { type GffField, readBinary, walkFields } from '@modbuild/gff'
import { shapeOf } from '../gff/shapes.ts'

/** Text in a file that may be a resource's name, though nothing says of which type. */
export interface LooseNames {
  readonly words: Set<string>
  /** Strings that a script joins something onto. */
  readonly prefixes: Set<string>
}

/** A comment, or a string with the `#include` before it and the `+` after it. */
const SCRIPT_TEXT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(#include\s*)?"((?:[^"\\\n]|\\.)*)"(\s*\+)?/g
const WORD = /[\w-]+/g
const SHORTEST_PREFIX = 3

function inScript(text: string, { words, prefixes }: LooseNames): void {
  for (const [, include, string, plus] of text.matchAll(SCRIPT_TEXT)) {
    if (string === undefined || include) continue
    const name = string.toLowerCase()
    // Lists in one string are common; a sentence names nothing.
    if (!/\w \w/.test(name)) for (const word of name.match(WORD) ?? []) words.add(word)
    if (plus && name.length >= SHORTEST_PREFIX && /^[\w-]+$/.test(name)) prefixes.add(name)
  }
}

/** Variables hold names for scripts to use, and the game runs the script that is named as an item's tag. */
function inGff(bytes: Buffer, { words }: LooseNames): void {
  walkFields(readBinary(bytes).root, ({ label, type, value }: GffField): void => {
    const isName = label === 'Value' || label === 'Tag'
    if (type !== 'cexostring' || !isName) return
    for (const word of value.toLowerCase().match(WORD) ?? []) words.add(word)
  })
}

export function looseNamesOf(context: LinkContext, source: LinkedSource): LooseNames {
  const found: LooseNames = { words: new Set(), prefixes: new Set() }
  const { name } = source
  const isGff = shapeOf(name) !== undefined
  try {
    const bytes = isGff || /\.(nss|2da)$/.test(name) ? context.resource(name)?.bytes : undefined
    if (!bytes) return found
    if (isGff) inGff(bytes, found)
    else if (name.endsWith('.nss')) inScript(SourceText.of(bytes).text, found)
    else for (const word of bytes.toString('latin1').toLowerCase().match(WORD) ?? []) found.words.add(word)
  } catch (error) {
    if (!isInputError(error)) throw error
  }
  return found
}
