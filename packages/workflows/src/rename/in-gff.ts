import { type Place, RESOURCE, stemOf } from '@modbuild/contract'
import {
  editSource,
  type GffField,
  type GffForm,
  type GffStruct,
  type ItemEdit,
  readGff,
  readSource,
  textOptions,
  walkFields,
} from '@modbuild/gff'
import { meaningsOfFields, meaningsOfLabel } from '@modbuild/nwn-checks'
import { escapeRegExp, type ModFile, wordPattern } from '../mod-sources.ts'
import type { Draft } from './draft.ts'

type NameField = GffField<'resref' | 'cexostring'>

/** These fields hold words for people. */
const PROSE = /^(Comments?|LinkComment|NAME|FACTION|FactionName|Deity|Subrace)$/

function nameFieldsOf(root: GffStruct): NameField[] {
  const fields: NameField[] = []
  walkFields(root, (field): void => {
    if (field.type === 'resref' || field.type === 'cexostring') fields.push(field)
  })
  return fields
}

/** Changes the fields that the rules know, and doubts all others that hold the name. */
export function renameInGff(draft: Draft, { path, resource, scopes }: ModFile, form: GffForm): void {
  const { mod, subject } = draft
  const bytes = mod.bytesOf(path)
  // Only texts change, so the number of a named row does not matter.
  const source = { form, options: textOptions(scopes[0].settings), resolve: (): number => 0 }
  const gff = readSource(bytes, source)
  const meanings = meaningsOfFields(gff.root, resource)
  const left = new Set(nameFieldsOf(gff.root))
  const editsIn = ({ fields }: GffStruct, at: ItemEdit['path']): ItemEdit[] =>
    fields.flatMap((field): ItemEdit[] => {
      const meaning = meanings.get(field)
      const isIt = meaning && subject.fits(meaning) && typeof field.value === 'string' && subject.isSpelt(field.value)
      if ((!isIt && field.type !== 'list') || fields.find(({ label }) => label === field.label) !== field) return []
      if (field.type === 'list')
        return field.value.flatMap((item, index) => editsIn(item, [...at, [field.label, index]]))
      left.delete(field as NameField)
      return [{ path: at, fields: [{ ...field, value: subject.respell(field.value as string) } as GffField] }]
    })
  const edits = editsIn(gff.root, [])
  if (edits.length > 0) draft.rewrite(path, editSource(bytes, gff, edits, source))

  const word = wordPattern(subject.from)
  const doubtful = nameFieldsOf(gff.root).flatMap((field, index) => {
    const meaning = meanings.get(field)
    if (!left.has(field) || PROSE.test(field.label) || field.value.search(word) < 0) return []
    if (!meaning) return { field, index, reason: 'A variable or a field of unknown meaning holds the name.' }
    const isSame = subject.fits(meaning) && field.value.length === subject.from.length
    return isSame ? { field, index, reason: 'The name is in another letter case, or in a field that comes twice.' } : []
  })
  if (doubtful.length === 0) return
  // Places cost far more than values, so they are read only now.
  const places = new Map<GffField, Place>()
  const placed = nameFieldsOf(readGff(bytes, form, source.options, { ...source, places }).root)
  for (const { field, index, reason } of doubtful) {
    draft.doubt({ ...places.get(placed[index]), file: path, reason, text: `${field.label} = ${field.value}` })
  }
}

/** In a patch, the label before a value says what the value means. That holds for `Tag: x` and for `[Tag=x]`. */
export function renameInGffPatch(draft: Draft, { path, resource }: ModFile): void {
  const { mod, subject } = draft
  const label = String.raw`(\w+)(?: \(\w+\))?["']?[ \t]*[:=][ \t]*["']?`
  const values = new RegExp(
    `(?<=^|\\s)#.*|${label}(${escapeRegExp(subject.from)})(?=["']|[ \\t]*(?:$|[,\\]}#]))`,
    'gim',
  )
  for (const match of draft.editorOf(path).source.text.matchAll(values)) {
    const [whole, name, value] = match
    if (name === undefined || !subject.isSpelt(value)) continue
    const meanings = meaningsOfLabel(resource, name)
    const rivals = meanings.flatMap((one) => (subject.fits(one) || one.kind !== RESOURCE ? [] : (one.extensions ?? [])))
    const hasRival = [...mod.files.values()].some((one) =>
      rivals.some((type) => one.resource === `${subject.from}.${type}`),
    )
    const isOwnName = stemOf(resource) === subject.from && draft.moves.has(path)
    if (meanings.some((one) => subject.fits(one)) && (isOwnName || !hasRival)) {
      draft.replace(path, match.index + whole.length - value.length, value)
    }
  }
}
