import { sameTree } from '@modbuild/changes'
import { unlessFaulty } from '@modbuild/contract'
import { type JsonMember, openText, type Printed, PrintedText, reviseYaml, yamlComments } from '@modbuild/io'
import { gffTreesEqual } from '../diff.ts'
import { cannotEdit } from '../edit/edit-source.ts'
import { namesByNumber } from '../edit/named-fields.ts'
import type { Gff } from '../model.ts'
import type { FieldNames } from '../text/value-reader.ts'
import { type BlueprintDocument, parseBlueprint, parseText } from './document.ts'
import type { Members } from './printer.ts'
import { readBlueprint, subjectOf } from './reader.ts'
import { EXTENDS, wideTwinOf } from './shapes.ts'
import { printMembers, Statements, type Writing } from './writer.ts'

/** This stands for a value that the source spells in a way of its own. No printing equals it. */
const OWN_SPELLING: Printed = [new PrintedText('\0')]

/** Makes a source say `wanted`. Only the statements of the fields that differ are touched, and comments stay. */
export function updateBlueprint(bytes: Buffer, wanted: Gff, given: Writing, newNames?: FieldNames): Buffer {
  const { ground, options, resolve } = given
  const document = parseBlueprint(bytes)
  const names: FieldNames = new Map(newNames)
  const had = readBlueprint(document, ground, options, { resolve, names })
  if (gffTreesEqual(had, wanted)) return bytes
  const file = openText(bytes, 'yaml', options.encoding)
  if (!file) throw cannotEdit('its encoding cannot be kept', 'Save it again as UTF-8.')
  const writing = { ...given, nameOf: namesByNumber(names) }
  const [old, now] = [new Statements(had, writing), new Statements(wanted, writing)]
  const isRight = (text: string | undefined): boolean =>
    text !== undefined &&
    unlessFaulty(() => gffTreesEqual(readBlueprint(parseText(text), ground, options, { resolve }), wanted)) === true

  const { before, after } = differences(document, old, now)
  const anew: Members = new Map([...before.keys()].map((key: string): [string, Printed] => [key, OWN_SPELLING]))
  for (const from of [before, anew]) {
    const text = reviseYaml(file.text, document.root, from, after)
    if (isRight(text)) return file.encode(text as string)
  }
  // Aliases tie the parts of a file together, so such a file is printed anew, under its comments.
  const { value } = document.extended ?? {}
  const head: [string, Printed][] = value?.kind === 'string' ? [[EXTENDS, new PrintedText(value.value)]] : []
  const text = [...yamlComments(file.text).values(), printMembers(new Map([...head, ...now.all()]))].join('\n')
  if (isRight(text)) return file.encode(text.replaceAll('\n', /\r\n/.exec(file.text)?.[0] ?? '\n'))
  throw cannotEdit('YAML cannot hold the new values', 'Turn it into XML with "modbuild convert".')
}

/** Gives the old and the new statements of the fields that differ. */
function differences(
  { members }: BlueprintDocument,
  old: Statements,
  now: Statements,
): Record<'before' | 'after', Members> {
  const [before, after]: Members[] = [new Map(), new Map()]
  const differs = (name: string): boolean => !sameTree(old.tree.fields?.get(name), now.tree.fields?.get(name))
  const names = [...new Set([...now.names(), ...old.names()])]
  const keys = new Set(members.map(({ key }: JsonMember): string => key.value))
  const stated = new Set(names.filter((name: string) => (differs(name) ? now.of(name, false) : keys).has(name)))
  const twins = names.filter(differs).map(wideTwinOf)
  for (const name of names.filter((each: string): boolean => differs(each) || twins.includes(each))) {
    const own = members.filter((member: JsonMember): boolean => subjectOf(member) === name)
    // An author who has listed every item goes on doing so.
    const isWhole = own.some(({ key, value }) => key.value === name && value.kind === 'array' && value.items.length > 0)
    const printed = old.of(name, !isWhole)
    for (const { key } of own)
      before.set(key.value, printed.has(key.value) ? (printed.get(key.value) as Printed) : OWN_SPELLING)
    for (const entry of now.ofField(name, stated, isWhole)) after.set(...entry)
  }
  return { before, after }
}
