import { choicesBetween, firstLineEnd, linesOf, markConflicts, nameInWords, type Part } from '@modbuild/changes'
import type { ComparedFile, MergeContext, MergedFile, Merger, Step, Tree, Versions } from '@modbuild/contract'
import type { NameReference } from '@modbuild/games'
import { type MergedText, mergeTexts, notUnderstood, openText } from '@modbuild/io'
import { convertForm, readGff, writeGff } from '../convert.ts'
import { SYNTAXES } from '../edit/edit-source.ts'
import { withNames } from '../edit/named-fields.ts'
import type { Gff, GffField } from '../model.ts'
import { type GffForm, type GffName, parseGffName } from '../names.ts'
import { type TextOptions, textOptions } from '../options.ts'
import { updateTalk } from '../talk/update.ts'
import type { FieldNames } from '../text/value-reader.ts'
import { differsOnlyInNoise } from '../wording/fields.ts'
import { tellValue } from '../wording/items.ts'
import { gffWording } from '../wording/wording.ts'
import { prepareComments, prepareTiles } from './areas.ts'
import { prepareDialog } from './dialog.ts'
import { GffDocument, type PartForm } from './parts.ts'

type Files = Versions<ComparedFile>

/** Warnings are for the build to give. */
const warn = (): void => {}

/** A name such as `tlk:greeting` stays in place of its number. */
function readNamed(bytes: Buffer, form: GffForm, options: TextOptions): Gff {
  let hasNames = false
  const resolve = (): number => {
    hasNames = true
    return 0
  }
  const quick = readGff(form === 'binary' ? bytes : convertForm(bytes, form, 'binary', options, { warn, resolve }))
  if (!hasNames) return quick
  const names: FieldNames = new Map()
  const gff = readGff(bytes, form, options, { warn, resolve, names })
  gff.root.fields = gff.root.fields.map(
    (field: GffField): GffField => withNames(field, (each) => names.get(each), 'xml'),
  )
  return gff
}

function hasParts(form: GffForm): form is PartForm {
  return form in SYNTAXES
}

/** A form that has no parts is merged as XML, which can hold all that it says. */
function withParts(files: Files, options: TextOptions): [Files, PartForm] {
  const { form } = parseGffName(files[1].path) as GffName
  if (hasParts(form)) return [files, form]
  const asXml = ({ path, bytes }: ComparedFile): ComparedFile => ({
    path,
    bytes: bytes.length > 0 ? writeGff(readNamed(bytes, form, options), 'xml', options) : bytes,
  })
  return [[asXml(files[0]), asXml(files[1]), asXml(files[2])], 'xml']
}

function documentsOf(files: Files, texts: readonly (string | undefined)[], form: PartForm, options: TextOptions) {
  const wording = gffWording(parseGffName(files[1].path) as GffName)
  const nameOf = (path: readonly Step[], tree: Tree): string => nameInWords(wording, path, tree)
  return texts.map((text: string | undefined, side: number): GffDocument | undefined =>
    text ? new GffDocument(readNamed(files[side].bytes, form, options), text, form, options, nameOf) : undefined,
  )
}

function placedObjects(given: Files, options: TextOptions): (GffDocument | undefined)[] {
  const [files, form] = withParts(given, options)
  const texts = files.map(({ bytes }: ComparedFile) => openText(bytes, form, options.encoding)?.text)
  return documentsOf(files, texts, form, options)
}

function mergeParts(files: Files, form: PartForm, options: TextOptions, objects: Files | undefined): MergedText {
  const merged = mergeTexts(files, {
    form,
    codePage: options.encoding,
    isAlike: differsOnlyInNoise,
    tell: tellValue,
    parse(texts) {
      const documents = documentsOf(files, texts, form, options)
      const type = documents[1]?.gff.fileType
      if (documents.some((each) => each && each.gff.fileType !== type)) throw notUnderstood('Its type has changed')
      if (type === 'ARE ') prepareTiles(documents)
      const rules =
        type === 'DLG '
          ? prepareDialog(documents)
          : type === 'GIC ' && prepareComments(documents, objects && placedObjects(objects, options))
      const [base, ours, theirs] = documents.map((document) => document?.part())
      return { ...rules, parts: [base, ours as Part, theirs as Part] }
    },
  })
  for (const side of merged.sides) convertForm(side, form, 'binary', options, { warn, resolve: (): number => 0 })
  return merged
}

/**
 * Gives a screenplay what `xml` says. Each version is brought to say that, so that they differ only in comments and
 * layout, and those are merged by lines.
 */
function asScreenplay(files: Files, xml: Buffer, options: TextOptions, mergeLines: MergeContext['mergeLines']): Buffer {
  const [numbers, names] = [new Map<string, number>(), new Map() as FieldNames]
  const resolve = ({ space, name }: NameReference): number =>
    numbers.get(`${space}:${name}`) ?? numbers.set(`${space}:${name}`, numbers.size + 1).size
  const wanted = readGff(xml, 'xml', options, { warn, resolve, names })
  const update = ({ bytes }: ComparedFile): Buffer => updateTalk(bytes, wanted, { options, resolve, names })
  const ours = update(files[1])
  const notesOf = (bytes: Buffer): string[] => linesOf(bytes.toString('latin1')).filter((line) => /^\s*#/.test(line))
  if (!mergeLines || String(notesOf(files[0].bytes)) === String(notesOf(files[2].bytes))) return ours
  const both = mergeLines([files[0].bytes.length > 0 ? update(files[0]) : files[0].bytes, ours, update(files[2])])
  return update({ path: files[1].path, bytes: both })
}

/** `objects` are the versions of the `.git` that a `.gic` belongs to. */
export function mergeGff(
  given: Files,
  options: TextOptions,
  objects?: Files,
  mergeLines?: MergeContext['mergeLines'],
): MergedFile {
  const { form } = parseGffName(given[1].path) as GffName
  const merged = mergeParts(...withParts(given, options), options, objects)
  if (hasParts(form)) return merged
  const conflicts = merged.conflicts.map(({ name, text }) => ({ name, text }))
  if (form === 'binary') return { bytes: convertForm(merged.sides[0], 'xml', 'binary', options), conflicts }
  const [ours, theirs] = merged.sides.map((xml: Buffer): Buffer => asScreenplay(given, xml, options, mergeLines))
  if (!theirs) return { bytes: ours, conflicts }
  const [left, right] = [ours, theirs].map((bytes: Buffer) => openText(bytes, form, options.encoding))
  if (!left || !right) throw notUnderstood('Its encoding cannot be kept')
  const choices = choicesBetween(left.text, right.text, conflicts)
  const marked = markConflicts(choices, firstLineEnd(left.text))
  return { bytes: left.encode(marked.text), conflicts: marked.conflicts.length > 0 ? marked.conflicts : conflicts }
}

export const gffMerger: Merger = (files: Files, context: MergeContext): MergedFile => {
  const { resource, extension } = parseGffName(files[1].path) as GffName
  const objects = extension === 'gic' ? context.versionsOf?.(resource.replace(/gic$/, 'git')) : undefined
  return mergeGff(files, textOptions({ ...context, lenient: true }), objects, context.mergeLines)
}
