import { restoreStrayBytes } from '@modbuild/io'
import { type Element, MERGE_ATTRIBUTES, type XtblDocument } from './document.ts'

/** Copies all that was not edited. What came from a patch gets the line ends of the table that it joins. */
export function writeXtbl({ file, top, isUtf16 }: XtblDocument): Buffer {
  const lineEnd = /\r\n|\n|\r/.exec(file.source.text)?.[0] ?? '\n'
  const pieces: string[] = []
  const add = (text: string, from: Element): void => {
    pieces.push(from.file === file ? text : text.replace(/\r\n|\n|\r/g, lineEnd))
  }
  const write = (element: Element): void => {
    const { text } = element.file.source
    add(element.before, element)
    if (!element.isEdited) {
      add(text.slice(element.start, element.end), element)
      return
    }
    const written = text.slice(element.start, element.innerStart)
    const opening = element.hasMerge ? written.replace(MERGE_ATTRIBUTES, '') : written
    const isSelfClosed = opening.endsWith('/>')
    add(isSelfClosed ? `${opening.slice(0, -2).trimEnd()}>` : opening, element)
    element.children.forEach(write)
    add(element.tail, element)
    add(isSelfClosed ? `</${element.tag}>` : text.slice(element.innerEnd, element.end), element)
  }
  write(top)
  const text = pieces.join('')
  return isUtf16 ? Buffer.from(`\ufeff${text}`, 'utf16le') : restoreStrayBytes(text)
}
