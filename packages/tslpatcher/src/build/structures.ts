// Turns the GFF sources of a target into an installer's GFFList. The ordinary build has already checked them.
import { childOf } from '@modbuild/changes'
import type { BuiltResource, Change, Place, Tree } from '@modbuild/contract'
import { type NameReference, parseReference } from '@modbuild/games'
import {
  type FieldNames,
  fitGffPatch,
  formOf,
  type Gff,
  type GffField,
  type GffStruct,
  gffTree,
  labelOfName,
  nameOfLabel,
  patchedResource,
  readGff,
  readGffPatch,
  STRREF,
  STRUCT_ID,
  textOptions,
  writeGff,
} from '@modbuild/gff'
import type { Entry } from '../ini.ts'
import {
  FIELD_TYPES,
  type FieldStep,
  isArchive,
  type NewField,
  type Patch,
  withoutLineBreaks,
} from '../instructions/model.ts'
import { withMovableLines } from './dialogs.ts'
import { type Draft, spotOf } from './draft.ts'

const WHOLE_FILE = "Use the whole edited file as the source. It then replaces the player's."
const TEXT_TYPES = /^(cexostring|resref|text)$/

/** Gives nothing if the file has no patch and uses no token, and so can be copied. */
export async function structureOf(
  draft: Draft,
  resource: string,
  built: BuiltResource,
): Promise<Patch<FieldStep> | undefined> {
  const { context, tokens } = draft
  const paths = context.sources(resource)
  const [patches, own] = [paths.filter(patchedResource), paths.find((path) => !patchedResource(path))]
  if (patches.length === 0 && formOf(paths[0]) === 'binary') return undefined
  const [spot, place, options] = [spotOf(resource), { file: patches[0] ?? own }, textOptions(draft.options)]
  const file = own === undefined ? await context.resource(resource, { beneath: true }) : context.read(own)
  if (!file) return undefined
  const form = own === undefined ? 'binary' : formOf(own)
  const resolve = (name: NameReference): number => tokens.numberOf(name) ?? 0
  const { gff, steps } = readNamed(draft, file.bytes, form, file.path)
  if (patches.length === 0) {
    return steps.length === 0
      ? undefined
      : { ...spot, source: draft.ship(spot, built), replaces: !draft.keeps(spot), steps, place }
  }

  const base = gffTree(gff, { text: options })
  const writer = new StepWriter(draft, base)
  for (const path of patches) {
    const patch = readGffPatch(context.read(path).bytes, path, options, { resolve })
    for (const [index, change] of fitGffPatch(patch, base).entries()) writer.add(change, patch.changes[index].value)
  }
  // An installer finds a module's own file there. It cannot read the game's other archives.
  const isShipped = own !== undefined || !isArchive(spot.destination) || draft.replaces(spot)
  const bytes = form === 'binary' ? file.bytes : writeGff(gff)
  const source = isShipped ? draft.ship(spot, draft.contentOf(bytes)) : spot.name
  const isMovable = spot.name.endsWith('.dlg') && !draft.replaces(spot) && !draft.hasFixedLines(spot)
  const changed = isMovable ? withMovableLines(writer.steps, base, tokens) : writer.steps
  return { ...spot, source, replaces: draft.replaces(spot), steps: [...steps, ...changed], place }
}

/** Reads a whole file, and gives a step for each field in it that holds a token. */
function readNamed(
  draft: Draft,
  bytes: Buffer,
  form: ReturnType<typeof formOf>,
  file: string,
): { gff: Gff; steps: FieldStep[] } {
  const [names, places]: [FieldNames, Map<GffField, Place>] = [new Map(), new Map()]
  let uses = 0
  const resolve = (name: NameReference, place: Place): number => {
    if (draft.tokens.use(name, { ...place, file })) uses++
    return draft.tokens.numberOf(name) ?? 0
  }
  const gff = readGff(bytes, form, textOptions(draft.options), { resolve, names, places })
  const steps: FieldStep[] = []
  const walk = ({ fields }: GffStruct, above: string): void => {
    for (const field of fields) {
      const path = above + field.label
      if (field.type === 'struct') walk(field.value, `${path}\\`)
      if (field.type === 'list') for (const [index, item] of field.value.entries()) walk(item, `${path}\\${index}\\`)
      const [name, place] = [parseReference(names.get(field) ?? ''), { ...places.get(field), file }]
      const value = name && draft.tokens.use(name, place)
      if (value)
        steps.push({ kind: 'set', key: field.type === 'cexolocstring' ? `${path}(strref)` : path, value, place })
    }
  }
  if (uses > 0) walk(gff.root, '')
  if (steps.length < uses)
    draft.refuse("An installer can put the number of a name only into a field, and not into a struct's id", { file })
  return { gff, steps }
}

/** Says the changes of a file's patches in an installer's words. */
class StepWriter {
  readonly steps: FieldStep[] = []
  readonly #draft: Draft
  readonly #base: Tree
  /** Two patches may say the same, which is then done once. */
  readonly #done = new Set<string>()

  constructor(draft: Draft, base: Tree) {
    this.#draft = draft
    this.#base = base
  }

  /** `written` is the value as the patch has it, with its names and the type that it states. */
  add({ op, path, value, before, identity, by }: Change, written: Tree | undefined): void {
    const place = by?.place
    const names = path.map((step) => (typeof step === 'string' ? labelOfName(step) : String(step.index)))
    const [last, parentPath] = [path.at(-1) as Change['path'][number], names.slice(0, -1).join('\\')]
    const parent = path.slice(0, -1).reduce((tree: Tree, step) => childOf(tree, step) as Tree, this.#base)
    const old = op === 'set' ? childOf(parent, last) : undefined
    const refuse = (what: string): void => this.#draft.refuse(`An installer cannot ${what}`, place, WHOLE_FILE)
    const key = `${parentPath}\\${typeof last === 'string' ? last : identity}`
    if (op === 'delete' || !value || before)
      refuse(op === 'delete' ? 'delete a field or an item' : 'put an item anywhere but at the end of a list')
    else if (path.some((step) => typeof step === 'string' && /^__|#\d+$/.test(step)))
      refuse("change a struct's id, or the second field of one label")
    else if (old && old.type.split(':')[0] !== value.type.split(':')[0]) refuse("change a field's type")
    else if (old?.type === 'struct' || old?.items?.length) refuse('replace a whole struct or list')
    else if (this.#done.has(key)) return
    else if (parent.type === 'cexolocstring') {
      this.steps.push({
        kind: 'set',
        ...this.#entry(`${parentPath}(${partOf(last as string)})`, value, written, place),
      })
    } else if (old && !written?.type && !isMisread(value)) {
      this.steps.push({ kind: 'set', ...this.#entry(names.join('\\'), value, written, place) })
    } else
      this.steps.push({
        ...this.#field(typeof last === 'string' ? last : undefined, value, written, place),
        path: parentPath,
      })
    this.#done.add(key)
  }

  /** An item of a list has no name. */
  #field(name: string | undefined, tree: Tree, written: Tree | undefined, outer: Place | undefined): NewField {
    const type = tree.type.split(':')[0] as GffField['type']
    const place = written?.place ?? outer
    if (!FIELD_TYPES[type]) this.#draft.refuse(`An installer cannot add a field of type ${type}`, place, WHOLE_FILE)
    if (type === 'void' || (type === 'struct' && name !== undefined)) {
      const message = `Not every version of HoloPatcher can write a field of type ${type}`
      this.#draft.findings.warn('installer/not-portable', message, place, WHOLE_FILE)
    }
    const field = { kind: 'add', type, path: '', label: name === undefined ? '' : labelOfName(name), place } as const
    const parts = new Map(
      Array.from(written?.fields ?? [], ([key, part]) => [
        key.startsWith('__') ? key : nameOfLabel(labelOfName(key)),
        part,
      ]),
    )
    const fields = [...(tree.fields ?? [])]
    if (tree.items)
      return {
        ...field,
        values: [],
        steps: tree.items.map((item, at) => this.#field(undefined, item, written?.items?.[at], place)),
      }
    if (type === 'struct') {
      const id = this.#entry('TypeId', tree.fields?.get(STRUCT_ID) as Tree, parts.get(STRUCT_ID), place)
      const inner = fields.filter(([key]) => key !== STRUCT_ID)
      return {
        ...field,
        values: [id],
        steps: inner.map(([key, part]) => this.#field(key, part, parts.get(key), place)),
      }
    }
    if (type !== 'cexolocstring') return { ...field, values: [this.#entry('Value', tree, written, place)], steps: [] }
    const none = tree.fields?.has(STRREF) ? [] : [{ key: 'StrRef', value: '-1', place }]
    const values = fields.map(([key, part]) =>
      this.#entry(key === STRREF ? 'StrRef' : partOf(key), part, parts.get(key), place),
    )
    return { ...field, values: [...none, ...values], steps: [] }
  }

  #entry(key: string, { type, value = '' }: Tree, written: Tree | undefined, outer: Place | undefined): Entry {
    const place = written?.place ?? outer
    if (type.endsWith(':base64'))
      this.#draft.refuse('changes.ini cannot hold a text that is given as bytes', place, WHOLE_FILE)
    if (TEXT_TYPES.test(type)) return this.#draft.literal(key, withoutLineBreaks(value), place)
    const name = parseReference(written?.value?.trim() ?? '')
    const token = name && this.#draft.tokens.use(name, place)
    if (token) return { key, value: token, place }
    if (type === 'void') return { key, value: `0x${Buffer.from(value, 'base64').toString('hex')}`, place }
    if (!/^[-\d. e+]+$/.test(value)) this.#draft.refuse(`An installer cannot write the number ${value}`, place)
    return { key, value: type === 'strref' && value === '4294967295' ? '-1' : value.replaceAll(' ', '|'), place }
  }
}

function partOf(name: string): string {
  return name === STRREF ? 'strref' : `lang${name}`
}

/** HoloPatcher guesses the type of a value from its looks, unless a line states it. So `007` would become `7`. */
function isMisread({ type, value = '' }: Tree): boolean {
  const isNumeric = /^[-+]?[\d.,][\d.,_e+-]*$|^[-+]?(nan|inf(inity)?)$|\|/i.test(value)
  return (
    type === 'void' || (TEXT_TYPES.test(type) && isNumeric && !(type === 'cexostring' && /^(0|[1-9]\d*)$/.test(value)))
  )
}
