// What an author calls the items of GFF lists, and the places in them.
import { quote, tellTree } from '@modbuild/changes'
import type { Naming, Step, Tree } from '@modbuild/contract'
import { FILE_TYPE, STRREF, STRUCT_ID } from '../changes/tree.ts'
import { placedType } from '../instances/placed-objects.ts'

const NAME_LIMIT = 60
const NAME_LABELS = ['FirstName', 'LocalizedName', 'LocName', 'Name', 'Mod_Name']
const BLUEPRINT_LABELS = ['TemplateResRef', 'InventoryRes', 'EquippedRes', 'ResRef']
/** The id of an equipped item has the bit of its slot. */
export const SLOTS = [
  ...['head', 'chest', 'boots', 'arms', 'right hand', 'left hand', 'cloak', 'left ring', 'right ring', 'neck', 'belt'],
  ...['arrows', 'bullets', 'bolts', 'left claw', 'right claw', 'bite', 'hide'],
]

export function valueIn(tree: Tree | undefined, ...labels: readonly string[]): string | undefined {
  return labels.map((label: string): string | undefined => tree?.fields?.get(label)?.value).find(Boolean)
}

/** Gives a localised string's text in its first language. */
export function textIn(string: Tree | undefined): string | undefined {
  return [...(string?.fields ?? [])].find(([language, { value }]): boolean => language !== STRREF && !!value)?.[1].value
}

export function blueprintIn(tree: Tree): string | undefined {
  return valueIn(tree, ...BLUEPRINT_LABELS)
}

/** Names an object as `Chest (chest_01)`, by its name and its tag. A name from the talk table gives way to `noun`. */
export function nameOfObject(tree: Tree, noun: string, known: string | undefined = valueIn(tree, 'Tag')): string {
  const first = NAME_LABELS.map((label: string): string | undefined => textIn(tree.fields?.get(label))).find(Boolean)
  // A colour code is "<c", three bytes and ">".
  const name = [first, textIn(tree.fields?.get('LastName'))]
    .join(' ')
    .replace(/<c.{3}>|<\/c>/gs, '')
    .trim()
  const id = known ?? blueprintIn(tree)
  if (!name) return id ? `${noun} ${id}` : noun
  return `${quote(name, NAME_LIMIT).slice(1, -1)}${id ? ` (${id})` : ''}`
}

interface ItemKind {
  /** This matches the labels of the lists. */
  readonly lists: RegExp
  name(item: Tree, index: number | undefined, root: Tree): string
  /** These fields are said by the name, or say nothing. Without it, the name says enough of a new item. */
  readonly named?: readonly string[]
  /** The item is a subject by itself, if its list is at the top of the file. */
  readonly isSubject?: boolean
}

function by(lists: RegExp, noun: string, label: string, ...unsaid: string[]): ItemKind {
  return { lists, name: (item: Tree): string => `${noun} ${valueIn(item, label) ?? "''"}`, named: [label, ...unsaid] }
}

function faction(root: Tree, id: string | undefined): string {
  return valueIn(root.fields?.get('FactionList')?.items?.[Number(id)], 'FactionName') ?? `faction ${id}`
}

function slotOf(item: Tree): string {
  const id = valueIn(item, STRUCT_ID)
  return SLOTS[Math.log2(Number(id))] ?? `slot ${id}`
}

const carried = (item: Tree): string => nameOfObject(item, 'item', blueprintIn(item))

const KINDS: readonly ItemKind[] = [
  { lists: /^ItemList$/, name: carried },
  { lists: /^Equip_ItemList$/, name: (item) => `${carried(item)} [${slotOf(item)}]` },
  { lists: /^SkillList$/, name: (_, index) => `skill ${index ?? ''}`.trimEnd(), named: [] },
  { lists: /^Categories$/, name: (item) => nameOfObject(item, 'quest'), isSubject: true },
  { lists: /^FactionList$/, name: (item) => `faction ${valueIn(item, 'FactionName')}`, isSubject: true },
  {
    lists: /^RepList$/,
    name: (item, _, root) =>
      ['FactionID2', 'FactionID1'].map((id) => faction(root, valueIn(item, id))).join(' towards '),
    named: ['FactionID1', 'FactionID2'],
  },
  by(/^FeatList$/, 'feat', 'Feat'),
  by(/^ClassList$/, 'class', 'Class'),
  by(/^KnownList\d$/, 'known spell', 'Spell', 'SpellFlags', 'SpellMetaMagic'),
  by(/^MemorizedList\d$/, 'memorized spell', 'Spell', 'SpellFlags'),
  by(/^SpecAbilityList$/, 'special ability', 'Spell', 'SpellFlags'),
  by(/^PropertiesList$/, 'property', 'PropertyName', 'ChanceAppear', 'CostTable', 'Param1'),
  by(/^VarTable$/, 'variable', 'Name', 'Type'),
  by(/^CreatureList$/, 'creature', 'ResRef', 'Appearance'),
  by(/^Sounds$/, 'sound', 'Sound'),
  by(/^WillNotBuy$/, 'refused base item', 'BaseItem'),
  by(/^WillOnlyBuy$/, 'accepted base item', 'BaseItem'),
  by(/^ConditionParams$/, 'condition parameter', 'Key'),
  by(/^ActionParams$/, 'action parameter', 'Key'),
  by(/^EntryList$/, 'entry', 'ID'),
  by(/^Mod_Area_list$/, 'area', 'Area_Name'),
  by(/^Mod_HakList$/, 'hak', 'Mod_Hak'),
]

function kindOf(label: string): ItemKind | undefined {
  return KINDS.find(({ lists }: ItemKind): boolean => lists.test(label))
}

/** Says whether a value is what a missing field stands for. Each version of the toolset adds such fields. */
export function isBlank({ value = '', fields = new Map(), items = [] }: Tree): boolean {
  const inside = [...fields].every(([name, field]): boolean => name === STRUCT_ID || isBlank(field))
  return /^(0|-?0\.0)?$/.test(value) && items.length === 0 && inside
}

/** Shows a value, but not its blank fields, nor the fields `unsaid`. */
export function tellValue(tree: Tree, unsaid: readonly string[] = []): string {
  const telling = (each: Tree, skipped: readonly string[] = []): Tree => {
    if (each.type === 'cexolocstring') {
      const text = textIn(each)
      return text ? { type: 'text', value: text } : { type: 'strref', fields: each.fields }
    }
    if (each.type === 'float') return { type: each.type, value: tellFloat(each.value) }
    const fields = each.fields && [...each.fields].filter(([name, field]) => !skipped.includes(name) && !isBlank(field))
    return {
      ...each,
      items: each.items?.map((item: Tree): Tree => telling(item)),
      fields: fields && new Map(fields.map(([name, field]) => [name, telling(field)])),
    }
  }
  return tellTree(telling(tree, unsaid))
}

function tellFloat(text: string = ''): string {
  const short = Number(Number(text).toPrecision(7))
  return Number.isInteger(short) ? short.toFixed(1) : Number.isNaN(short) ? text : String(short)
}

/** Shows what a new item of a list holds, beyond what its name says. */
export function tellItem(label: string, item: Tree): string {
  const kind = kindOf(label)
  if (kind && !kind.named) return ''
  const value = label === 'VarTable' || label.endsWith('Params') ? item.fields?.get('Value') : undefined
  return value ? tellValue(value) : tellValue(item, kind?.named).replace(/^\{(.*)\}$/s, '$1')
}

function nameOfLanguage(name: string): string {
  return name === '0' ? '' : name === STRREF ? ' (strref)' : ` (language ${name})`
}

/** Names what a path leads to from `top`, which lies in the file `root`. `added` stands for a last step that is new. */
export function nameOfPath(path: readonly Step[], top: Tree, root: Tree, added?: Tree): Naming {
  const parts: string[] = []
  let subject: string | undefined
  let tree: Tree | undefined = top
  for (const [at, step] of path.entries()) {
    const parent: Tree | undefined = tree
    if (typeof step === 'string') {
      tree = parent?.fields?.get(step)
      if (parent?.type === 'cexolocstring') parts.push(`${parts.pop() ?? 'text'}${nameOfLanguage(step)}`)
      else parts.push(step === STRUCT_ID ? 'struct id' : step)
      continue
    }
    tree = parent?.items?.[step.index ?? -1] ?? (at === path.length - 1 ? added : undefined)
    const label = parts.pop() ?? ''
    const isAtTop = at === 1 && top.fields?.has(FILE_TYPE)
    const noun = isAtTop && /^GI[TC]$/.test(valueIn(root, FILE_TYPE) ?? '') ? placedType(label) : undefined
    const kind = kindOf(label)
    const name = tree && (noun ? nameOfObject(tree, noun) : kind?.name(tree, step.index, root))
    // A store sorts its items into pages by their kind, and the author has no say in that.
    if (name && isAtTop && (noun || kind?.isSubject)) subject = name
    else if (label !== 'StoreList' || at === path.length - 1)
      parts.push(name ?? `${label}[${step.key ?? step.index ?? ''}]`)
  }
  return { subject, part: parts.join(', ') }
}
