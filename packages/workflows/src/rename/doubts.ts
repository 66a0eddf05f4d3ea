// Whatever a search of the text finds, and the rename neither changes nor knows to mean something else, is listed.
import { groupBy, type Place, RESOURCE } from '@modbuild/contract'
import { escapeRegExp, isBinary, isScript, wordPattern } from '../mod-sources.ts'
import type { Draft, RenamedFile } from './draft.ts'

/** Matches a comment or a string. */
const NOT_CODE = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|\b[rR]"(?:[^"]|"")*"|"(?:[^"\\\n]|\\.)*"/g
const SHORTEST_PART = 3

function doubtAt(draft: Draft, file: string, offset: number, length: number, reason: string): void {
  const { frame, ...place } = draft.mod.textOf(file).framedPlace(offset, length)
  draft.doubt({ ...place, file, reason, text: frame?.text.trim() })
}

/** Lists the name wherever it is left in these files. */
export function doubtLeftovers(draft: Draft, paths: readonly string[], changed: readonly RenamedFile[]): void {
  const { mod, subject } = draft
  const edited = changed.flatMap(({ file, edits = [] }) =>
    edits.map((edit) => ({ ...edit, file, length: edit.old.length })),
  )
  const settled = groupBy<Place, string | undefined>([...edited, ...draft.others], ({ file }) => file)
  for (const path of paths) {
    const source = mod.textOf(path)
    if (isBinary(source.text)) {
      const isRead = /\.(xlsx|2da)$/i.test(path) && (draft.changes(path) || /\.xlsx$/i.test(path))
      if (!isRead && !draft.moves.has(path) && !subject.isSymbol)
        draft.doubt({ file: path, reason: 'A binary file holds the name.' })
      continue
    }
    const known = (settled.get(path) ?? []).map(({ line = 1, column = 1, length = 0 }) => {
      const start = source.offsetOf(line, column)
      return { start, end: start + length }
    })
    const stretches = isScript(path) ? [...source.text.matchAll(NOT_CODE)] : []
    for (const { 0: written, index } of source.text.matchAll(wordPattern(subject.from))) {
      const isOtherCase = subject.isSymbol && written !== subject.from
      if (isOtherCase || known.some(({ start, end }) => start < index + written.length && index < end)) continue
      const around = stretches.findLast((stretch) => stretch.index <= index)
      const holder = around && index < around.index + around[0].length ? around[0] : undefined
      const reason = isScript(path)
        ? reasonInScript(holder, subject.isSymbol)
        : 'The name stands here with an unknown meaning.'
      if (reason) doubtAt(draft, path, index, written.length, reason)
    }
  }
}

function reasonInScript(holder: string | undefined, isSymbol: boolean): string | undefined {
  if (holder === undefined) return isSymbol ? 'No script that has this line declares the name.' : undefined
  return holder[0] === '/' ? 'A comment has the name.' : 'A string has the name, and its use is not known.'
}

/** Lists the strings to which a script joins something, and which the name starts or ends with. */
export function doubtJoined(draft: Draft): void {
  const { mod, subject } = draft
  const { from } = subject
  const lengths = Array.from({ length: Math.max(0, from.length - SHORTEST_PART) }, (_, index) => index + SHORTEST_PART)
  if (lengths.length === 0) return
  const either = (part: (length: number) => string): string => lengths.map((one) => escapeRegExp(part(one))).join('|')
  const [starts, ends] = [either((length) => from.slice(0, length)), either((length) => from.slice(-length))]
  const pattern = new RegExp(`"(?:${starts})"(?=\\s*\\+)|"(?<=\\+\\s*")(?:${ends})"`, subject.isResource ? 'gi' : 'g')
  for (const { path } of mod.scriptFiles()) {
    const { text } = mod.textOf(path)
    for (const { 0: written, index } of text.matchAll(pattern)) {
      if (/^\s*\/\//.test(text.slice(text.lastIndexOf('\n', index) + 1, index))) continue
      doubtAt(draft, path, index, written.length, 'The name may be put together from this string.')
    }
  }
}

/** The game and its scripts tie some names to a tag, without any field that says so. */
export async function doubtCustoms(draft: Draft): Promise<void> {
  const { mod, subject } = draft
  const { kind, from } = subject
  if (kind !== 'tag' && kind !== 'script') return
  const { definitions } = await mod.factsOf(from)
  const item = definitions.find((one) => one.kind === 'tag' && mod.files.get(one.file ?? '')?.resource.endsWith('.uti'))
  const script = definitions.find((one) => one.kind === RESOURCE && one.name.endsWith('.ncs'))
  if (item && script) {
    const { file = '', line, column } = kind === 'tag' ? script : item
    draft.doubt({
      file,
      line,
      column,
      reason: 'The game runs the script whose name is the tag of an item. Rename both.',
    })
  }
  const waypoint = new RegExp(`^(?:W[PN]_${escapeRegExp(from)}_\\d\\d|(?:POST|NIGHT)_${escapeRegExp(from)})$`)
  for (const { kind: other, name, file = '' } of kind === 'tag' ? mod.definitions() : []) {
    const reason = 'A creature walks to the waypoints whose tags hold its own. Rename these too.'
    if (other === 'tag' && waypoint.test(name)) draft.doubt({ file, reason, text: name })
  }
}
