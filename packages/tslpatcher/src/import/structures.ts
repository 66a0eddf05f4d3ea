// Turns a GFFList into patch sources. Each file's steps are taken on its base, since a step may change what an earlier
// one has added, and a patch speaks only of the base.
import { type Change, type Diagnostic, type Step, type Tree, unlessFaulty } from '@modbuild/contract'
import { gameProfile, inFile } from '@modbuild/games'
import {
  fieldTree,
  type Gff,
  type GffField,
  type GffStruct,
  nameOfLabel,
  parseGffName,
  readGff,
  STRREF,
  STRUCT_ID,
  type TextOptions,
  textOptions,
  walkFields,
  writeGffPatch,
} from '@modbuild/gff'
import { FieldPatcher, type FieldWrite } from '../apply/fields.ts'
import { type GameFolder, StagedGame } from '../apply/staged-game.ts'
import { type FieldStep, isArchive, type Patch, targetOf } from '../instructions/model.ts'
import { partsOfModule } from '../places.ts'
import type { NewTarget } from './new-target.ts'

export function importStructures(target: NewTarget, game: GameFolder): void {
  const profile = gameProfile(target.options.game)
  const { copies, structures } = target.variant.instructions
  const shipped = new StagedGame(() => undefined, profile)
  for (const copy of copies.filter(({ name }) => isArchive(name))) {
    const file = target.variant.folder(copy.source)
    if (file) shipped.put(copy, file.read, false)
  }
  // As in a build, the game's own parts come before its `.mod`.
  const original = new StagedGame((place) => (partsOfModule(place).some(game) ? undefined : game(place)), profile)
  const baseOf = (file: Patch<FieldStep>, path: string): Buffer | undefined => {
    const inside = (staged: StagedGame): Buffer | undefined =>
      isArchive(file.destination) ? unlessFaulty(() => staged.get(file)?.()) : undefined
    const isOwn = file.replaces || target.sources.has(path)
    return (isOwn ? undefined : inside(shipped)) ?? target.baseOf(file, path) ?? inside(original)
  }

  const imports = new Map<string, StructureImport>()
  for (const file of structures) {
    const path = parseGffName(file.name)
      ? target.pathOf(file)
      : target.lose(`${file.name} is left out, since it is not named as a GFF file`, file.place)
    if (path === undefined) continue
    if (file.replaces || !imports.has(path)) {
      const bytes = baseOf(file, path)
      const lose = (why: string, hint?: string): undefined =>
        target.lose(`The changes to ${targetOf(file)} are left out. ${why}`, file.place, hint)
      const gff = bytes
        ? unlessFaulty(
            () => inFile(file.source, () => readGff(bytes)),
            ({ message }) => lose(message),
          )
        : lose(
            'A patch needs the file that it changes, and the installer has no copy',
            'Start again, and name the game with --game-data.',
          )
      if (!gff) continue
      imports.set(path, new StructureImport(target, gff, file))
    }
    imports.get(path)?.take(file.steps)
  }
  for (const [path, each] of imports) target.sources.set(`${path}.patch.yaml`, writeGffPatch(each.changes(), 'yaml'))
}

class StructureImport {
  readonly #target: NewTarget
  readonly #file: Patch<FieldStep>
  readonly #root: GffStruct
  readonly #options: TextOptions
  readonly #patcher: FieldPatcher
  /** Holds the fields and the items of the base. */
  readonly #old = new Set<GffField | GffStruct>()
  readonly #writes = new Map<GffField, FieldWrite[]>()

  constructor(target: NewTarget, { root }: Gff, file: Patch<FieldStep>) {
    this.#target = target
    this.#file = file
    this.#root = root
    this.#options = textOptions(target.options)
    walkFields(root, (field): void => {
      for (const each of [field, ...(field.type === 'list' ? field.value : [])]) this.#old.add(each)
    })
    const onWrite = (field: GffField, write: FieldWrite): void => {
      if (!this.#writes.get(field)?.push(write)) this.#writes.set(field, [write])
    }
    this.#patcher = new FieldPatcher(root, file.name, target.meanings, this.#options, onWrite)
  }

  take(steps: readonly FieldStep[]): void {
    const lose = ({ message, file, line, column, length }: Diagnostic): void =>
      this.#target.lose(`This step is left out. ${message}`, { file, line, column, length })
    for (const step of steps) unlessFaulty(() => this.#patcher.take(step), lose)
  }

  changes(): Change[] {
    const changes: Change[] = []
    const walk = ({ fields }: GffStruct, above: readonly Step[]): void => {
      for (const field of fields) {
        const path = [...above, nameOfLabel(field.label)]
        const writes = this.#writes.get(field) ?? []
        const isValue = field.type !== 'list' && field.type !== 'struct'
        // A patch that states a field's type has the installer add it, whether or not it is there.
        if (!this.#old.has(field) || (isValue && writes.some(({ isAdded }) => isAdded))) {
          changes.push({ op: 'add', path, value: this.#tree(field) })
        } else if (field.type === 'struct') walk(field.value, path)
        else if (field.type === 'list') {
          for (const [index, item] of field.value.entries()) {
            if (this.#old.has(item)) walk(item, [...path, { index }])
            else changes.push({ op: 'add', path: [...path, {}], value: this.#struct(item) })
          }
        } else if (writes.length > 0) {
          const tree = this.#tree(field)
          for (const { part } of writes) {
            const name = part === 'strref' ? STRREF : String(part)
            const value = part === undefined ? tree : (tree.fields?.get(name) ?? { type: 'strref', value: '-1' })
            changes.push({ op: 'set', path: part === undefined ? path : [...path, name], value, old: value })
          }
        }
      }
    }
    walk(this.#root, [])
    this.#checkPositions()
    return changes
  }

  #struct({ id, fields }: GffStruct): Tree {
    const trees = fields.map((field): [string, Tree] => [nameOfLabel(field.label), this.#tree(field)])
    return { type: 'struct', fields: new Map([[STRUCT_ID, { type: 'id', value: String(id) }], ...trees]) }
  }

  /** Gives a field with names in place of the numbers that tokens stood for. */
  #tree(field: GffField): Tree {
    if (field.type === 'struct') return this.#struct(field.value)
    if (field.type === 'list') return { type: 'list', items: field.value.map((item) => this.#struct(item)) }
    const tree = fieldTree(field, { text: this.#options })
    const name = this.#writes.get(field)?.findLast(({ part }) => typeof part !== 'number')?.name
    if (name === undefined) return tree
    if (!tree.fields) return { type: tree.type, value: name }
    return { type: tree.type, fields: new Map([...tree.fields, [STRREF, { type: 'strref', value: name }]]) }
  }

  /** A build lets the installer find the position of each new line of a conversation, and of nothing else. */
  #checkPositions(): void {
    const isDialog = /\.dlg$/i.test(this.#file.name)
    const grows = this.#root.fields.some(
      (field) =>
        /^(Entry|Reply)List$/.test(field.label) &&
        field.type === 'list' &&
        field.value.some((item) => !this.#old.has(item)),
    )
    const writes = [...this.#writes].flatMap(([{ label }, all]) =>
      all.map((write) => ({ ...write, isLink: isDialog && label === 'Index' })),
    )
    if (isDialog && grows && !writes.some(({ isLink, isPosition }) => isLink && isPosition))
      this.#target.fixedLines.add(targetOf(this.#file))
    for (const { place } of writes.filter(({ isLink, isPosition }) => isPosition && !isLink)) {
      this.#target.lose(
        'This position in a list is now a fixed number, so another mod that adds to the list may make it wrong',
        place,
      )
    }
  }
}
