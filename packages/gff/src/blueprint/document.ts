import { extensionOf, type Place, quoted, SourceText, stemOf } from '@modbuild/contract'
import { decodeText, type JsonMember, type JsonObject, parseYaml } from '@modbuild/io'
import { EXTENDS } from './shapes.ts'

/** A blueprint's source as YAML, before any of it has a meaning. */
export interface BlueprintDocument {
  readonly source: SourceText
  readonly root: JsonObject
  /** This holds every member but `extends`. */
  readonly members: readonly JsonMember[]
  readonly extended?: JsonMember
}

export interface Parent {
  readonly resource: string
  readonly place: Place
}

const documents = new WeakMap<Uint8Array, BlueprintDocument>()

export function parseBlueprint(bytes: Uint8Array): BlueprintDocument {
  const document = documents.get(bytes) ?? parseText(decodeText(bytes))
  documents.set(bytes, document)
  return document
}

export function parseText(text: string): BlueprintDocument {
  const source = new SourceText(text)
  const root = parseYaml(source)
  if (root.kind !== 'object') {
    const message = root.kind === 'null' ? 'The file has no fields' : 'This is no list of fields with their values'
    const hint = 'A blueprint has lines such as "Tag: chest". A space must follow each colon.'
    throw source.error('gff/not-gff', message, root.offset, { hint })
  }
  const [extended, second] = root.members.filter(({ key }: JsonMember): boolean => key.value === EXTENDS)
  if (second) throw source.error('gff/duplicate-key', 'A blueprint can extend only one other', second.key.offset)
  return { source, root, members: root.members.filter((each: JsonMember): boolean => each !== extended), extended }
}

/** Gives the blueprint that the source of `resource` extends. */
export function parentOf({ source, extended }: BlueprintDocument, resource: string): Parent | undefined {
  if (!extended) return undefined
  const [{ value }, extension] = [extended, extensionOf(resource)]
  const text = value.kind === 'string' ? value.value.trim().toLowerCase() : ''
  const name = text.endsWith(extension) ? stemOf(text) : text
  if (/^[^./\\\p{C}]+$/u.test(name))
    return { resource: name + extension, place: source.place(value.offset, value.length) }
  const message = `"extends" needs the name of one ${extension} blueprint${text && `, not ${quoted(text)}`}`
  const hint = 'Write the name without its folder and extensions, as in "extends: goblin".'
  throw source.error('gff/bad-parent', message, value.offset, { length: value.length, hint })
}
