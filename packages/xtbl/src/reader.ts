import { InputError, memoize, SourceText } from '@modbuild/contract'
import { asBuffer, decodeText, strayByte } from '@modbuild/io'
import { Element, MERGE_ATTRIBUTES, type Origin, type XtblDocument, type XtblFile } from './document.ts'

/** Real tables nest about 15 deep. */
const MAX_DEPTH = 256
/** The largest real tables have about a twentieth of this. */
const MAX_ELEMENTS = 3_000_000
const ENTITY = /&(?:(amp|lt|gt|quot|apos)|#(\d{1,5}|x[\da-f]{1,4}));/gi
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }
/** Markup that starts and ends in these ways is passed over. */
const SKIPPED = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
  ['<!', '>'],
] as const

/** One retail file is UTF-16 whose line ends were then converted as bytes, which put a stray 0D before each 0A. */
function mendUtf16(bytes: Buffer): Buffer {
  const damaged = '\r\0\r\n\0'
  return bytes.includes(damaged, 0, 'latin1')
    ? Buffer.from(bytes.toString('latin1').replaceAll('\r\n\0', '\n\0'), 'latin1')
    : bytes
}

/** A bare `&` and an unknown entity stay as they are. */
function resolveEntities(text: string): string {
  if (!text.includes('&')) return text
  return text.replace(ENTITY, (_: string, name?: string, code?: string): string =>
    name ? ENTITIES[name.toLowerCase()] : String.fromCodePoint(Number(`0${code}`)),
  )
}

/**
 * Reads what the games read, which is not quite XML: a tag may hold a space, text may hold control characters and
 * bytes of any code page, case is ignored, and a closing tag may be misspelt. A conforming parser refuses retail files.
 */
export function readXtbl(input: Uint8Array, path?: string, origin: Origin = 'mod'): XtblDocument {
  const bytes = asBuffer(input)
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe
  const source = new SourceText(decodeText(isUtf16 ? mendUtf16(bytes) : bytes, { keepStrayBytes: true }))
  const conflict = source.mergeConflict()
  if (conflict) throw Object.assign(conflict, { file: path })
  const file = { path, origin, source }
  const { top, mismatches } = parse(file)
  const [root] = top.children
  const table = root.key === 'table' ? root : root.children.find((child) => child.key === 'table' && !child.isPlaced)
  return { file, top, table, description: root.child('tabledescription'), mismatches, isUtf16 }
}

/** A patch must be valid text, since bytes of an unknown code page cannot be joined with another file's text. */
export function checkPatch(document: XtblDocument): XtblDocument {
  const { source, path } = document.file
  const stray = strayByte(source.text, source, source.text.search(/[\udc80-\udcff]/u))
  if (stray) throw Object.assign(stray, { file: path })
  const [root] = document.top.children
  if (document.table || root.children.some((child) => child.isPlaced)) return document
  throw new InputError('xtbl/bad-patch', 'A patch holds its rows inside <root><Table>', root.place)
}

function parse(file: XtblFile): Pick<XtblDocument, 'top' | 'mismatches'> {
  const { source } = file
  const { text } = source
  const fail = (message: string, offset: number, code = 'xtbl/syntax'): Error =>
    Object.assign(source.error(code, message, offset), { file: file.path })
  const unclosed = (element: Element): Error => fail(`This <${element.tag}> is never closed`, element.start)
  const top = new Element(file, '', '', 0, 0)
  const mismatches: { element: Element; tag: string }[] = []
  // A table repeats a few dozen tags, so each is taken apart once.
  const tagOf = memoize(splitTag)
  let open = top
  let depth = 0
  let count = 0
  let gapStart = 0
  let position = 0
  for (let start = text.indexOf('<'); start >= 0; start = text.indexOf('<', position)) {
    if (start > position) open.rawText += resolveEntities(text.slice(position, start))
    const first = text[start + 1]
    const skipped =
      first === '!' || first === '?' ? SKIPPED.find(([opener]) => text.startsWith(opener, start)) : undefined
    const closer = skipped?.[1] ?? '>'
    const stop = text.indexOf(closer, start + (skipped?.[0].length ?? 1))
    if (stop < 0) throw fail(`The file ends before the "${closer}" that belongs to this`, start)
    position = stop + closer.length
    if (closer === ']]>') open.rawText += text.slice(start + '<![CDATA['.length, stop)
    if (skipped) continue

    const written = text.slice(start + 1, stop)
    const tag = tagOf(written)
    if (!tag) throw fail('This is no tag; a "<" in text is written "&lt;"', start)
    if (first === '/') {
      if (open === top) throw fail(`This </${tag.name}> closes nothing`, start)
      if (tag.key !== open.key) {
        for (let outer = open.parent; outer; outer = outer.parent) if (outer.key === tag.key) throw unclosed(open)
        mismatches.push({ element: open, tag: tag.name })
      }
      open.tail = text.slice(gapStart, start)
      open.innerEnd = start
      open.end = position
      open = open.parent as Element
      depth--
    } else {
      if (open === top && top.children.length > 0) throw fail('This stands after the end of the root element', start)
      const element = new Element(file, tag.name, tag.key, start, position)
      element.parent = open
      element.before = text.slice(gapStart, start)
      element.merge = tag.merge
      element.mergeAt = tag.mergeAt
      element.mergeBefore = tag.mergeBefore
      element.attributes = tag.attributes
      if (++count > MAX_ELEMENTS) throw fail('The file has over 3 million elements', start, 'xtbl/too-large')
      open.children.push(element)
      if (!written.endsWith('/')) {
        if (++depth > MAX_DEPTH) throw fail(`Elements are nested more than ${MAX_DEPTH} deep`, start, 'xtbl/too-deep')
        open = element
      }
    }
    gapStart = position
  }
  if (open !== top) throw unclosed(open)
  if (top.children.length === 0) throw fail(text.trim() === '' ? 'The file is empty' : 'The file holds no XML', 0)
  top.tail = text.slice(gapStart)
  top.innerEnd = text.length
  top.end = text.length
  return { top, mismatches }
}

interface Tag {
  readonly name: string
  readonly key: string
  readonly merge?: string
  readonly mergeAt?: string
  readonly mergeBefore?: string
  readonly attributes: string
}

/** The name runs up to the first attribute, not the first space: `<Xbox 360_Identifier>` is a retail tag. */
function splitTag(written: string): Tag | undefined {
  const inner = written.slice(written.startsWith('/') ? 1 : 0, written.endsWith('/') ? -1 : undefined)
  if (!/^\w/.test(inner) || inner.includes('<')) return undefined
  const head = inner.split('=', 1)[0].trim()
  const name = inner.includes('=') ? head.split(/\s+/).slice(0, -1).join(' ') : head
  const given = new Map<string, string>()
  const others = inner.replace(MERGE_ATTRIBUTES, (attribute: string): string => {
    const at = attribute.indexOf('=')
    const value = attribute.slice(at + 1).trim()
    given.set(attribute.slice(0, at).trim().toLowerCase(), resolveEntities(value.replace(/^["']|["']$/g, '')))
    return ''
  })
  const [merge, mergeAt, mergeBefore] = ['merge', 'merge-at', 'merge-before'].map((key) =>
    given.get(key)?.trim().toLowerCase(),
  )
  const attributes = inner.includes('=') ? others.slice(name.length).trim() : ''
  return name === '' ? undefined : { name, key: name.toLowerCase(), merge, mergeAt, mergeBefore, attributes }
}
