// The rules that look at one file. Each gives mentions: faults, and what the linker needs to compare files.
import { type Problem, quoted, stemOf, suggesting } from '@modbuild/contract'
import { findField, type GffField, type GffStruct, PALETTES } from '@modbuild/gff'
import { COMMENTS, COUNTS, ENTRY_POINT, FLAW, MODULE_NEEDS, PALETTE_ENTRY } from './kinds.ts'
import type { OddField, Survey, Watched } from './survey.ts'

export interface Found {
  readonly kind: string
  readonly name: string
  /** It is missing if the file was not read as a tree, or if the mention is about the file's type. */
  readonly field?: GffField
  /** The mention is about the field as such, and not about its value. */
  readonly isAboutLabel?: boolean
}

/** The toolset shows no blueprint of this category, so authors use it to hide one. */
const NO_CATEGORY = 255
const LINKED_LIST: Readonly<Record<string, string>> = {
  StartingList: 'EntryList',
  EntryList: 'ReplyList',
  ReplyList: 'EntryList',
}
const LINE_NOUNS: Readonly<Record<string, string>> = { EntryList: 'NPC line', ReplyList: 'reply' }
const CATEGORY_LABELS = new Map([...PALETTES.values()].map(({ extension, category }) => [extension, category]))

function flaw({ code, message, hint = '', suggestion }: Problem, field?: GffField, isAboutLabel?: boolean): Found {
  return { kind: FLAW, name: [code, message, hint, ...(suggestion ?? [])].join('\t'), field, isAboutLabel }
}

export function problemOf(flawText: string): Problem {
  const [code, message, hint, wrong, right] = flawText.split('\t')
  return { code, message, hint: hint || undefined, suggestion: right === undefined ? undefined : [wrong, right] }
}

/** A character is often renamed to make a creature of it, and the toolset takes that. */
export function hasRightType(fileType: string, resource: string): boolean {
  const [type, extension] = [fileType.trimEnd(), resource.slice(-3).toUpperCase()]
  return type === extension || (/^(BIC|UTC)$/.test(type) && /^(BIC|UTC)$/.test(extension))
}

export function wrongType(fileType: string, resource: string): Found {
  const [type, wanted] = [fileType.trimEnd(), resource.slice(-3).toUpperCase()]
  return flaw({
    code: 'structure/file-type',
    message: `This file has the type ${quoted(type)}, but a .${resource.slice(-3)} must have the type "${wanted}".`,
    hint: 'Change the type, or the extension of the file.',
  })
}

/** `root` is given if the survey was made from a tree. Without it, messages may lack their detail. */
export function review(resource: string, { watched, odd }: Survey, root?: GffStruct): Found[] {
  const extension = resource.slice(-3)
  const top = new Map<string, Watched>()
  for (const one of watched) if (one.top === one.label && !top.has(one.label)) top.set(one.label, one)
  const found = odd.map(oddField)
  if (CATEGORY_LABELS.has(extension)) found.push(...blueprint(resource, top))
  // Its lines would all seem to be missing or out of reach if a list or a link has a wrong label or type.
  else if (extension === 'dlg' && odd.every(({ meant }) => !/List$|^Index$/.test(meant.label))) {
    return [...found, ...conversation(watched, top, root)]
  } else if (extension === 'are') found.push(...area(top))
  else if (extension === 'gic') found.push(...comments(stemOf(resource), top))
  else if (extension === 'git' || extension === 'fac') found.push(counts([...top.values()]))
  else if (resource === 'module.ifo') found.push(...module(top))
  return found
}

function oddField({ field, meant, struct }: OddField): Found {
  const where = `${/^[aeiou]/.test(struct.name) ? 'an' : 'a'} ${struct.name}`
  if (field.label !== meant.label) {
    const message = `The game reads no field ${quoted(field.label)} in ${where}.`
    return flaw({ code: 'structure/field-name', message, ...suggesting(field.label, meant.label) }, field, true)
  }
  const message = `${field.label} has the type ${field.type}, but in ${where} it must have the type ${meant.types.join(' or ')}.`
  return flaw(
    { code: 'structure/field-type', message, hint: 'The game passes over a field of another type.' },
    field,
    true,
  )
}

function counts(fields: readonly Watched[]): Found {
  return { kind: COUNTS, name: fields.map(({ label, value }) => `${label}\t${value}`).join('\t') }
}

function blueprint(resource: string, top: ReadonlyMap<string, Watched>): Found[] {
  const found: Found[] = []
  const [stem, resref] = [stemOf(resource), top.get('TemplateResRef') ?? top.get('ResRef')]
  // The bytes of other letters depend on a code page, and the names of files do not.
  const value = resref && /^[ -~]*$/.test(stem + resref.value) ? String(resref.value) : stem
  if (resref && value.toLowerCase() !== stem) {
    const problem: Problem = {
      code: 'structure/resref',
      message: `${resref.label} is ${quoted(value)}, but the file is ${resource}.`,
      hint: `What is made from this blueprint takes that name as its resref. Set it to "${stem}".`,
      suggestion: value === '' ? undefined : [value, stem],
    }
    found.push(flaw(problem, resref.field))
  }
  const category = top.get(CATEGORY_LABELS.get(resource.slice(-3)) as string)
  if (category && category.value !== NO_CATEGORY)
    found.push({ kind: PALETTE_ENTRY, name: resource, field: category.field })
  return found
}

function area(top: ReadonlyMap<string, Watched>): Found[] {
  const [width, height, tiles] = ['Width', 'Height', 'Tile_List'].map((label) => top.get(label))
  if (!width || !height) return []
  const wanted = Number(width.value) * Number(height.value)
  if (!tiles || tiles.value === wanted) return [counts([width, height])]
  const message = `The area is ${width.value} by ${height.value} tiles, so Tile_List must have ${wanted}, but it has ${tiles.value}.`
  return [counts([width, height]), flaw({ code: 'structure/tiles', message }, tiles.field, true)]
}

function comments(area: string, top: ReadonlyMap<string, Watched>): Found[] {
  return [...top.values()].map(({ label, value, field }) => ({
    kind: COMMENTS,
    name: `${area}\t${label}\t${value}`,
    field,
    isAboutLabel: true,
  }))
}

function module(top: ReadonlyMap<string, Watched>): Found[] {
  const start = String(top.get('Mod_Entry_Area')?.value ?? '').toLowerCase()
  const point = ['X', 'Y'].flatMap((axis: string): Found | [] => {
    const position = top.get(`Mod_Entry_${axis}`)
    // The build may round the number, and its place in the source must still be found.
    const name = `${start}\t${axis}\t${Number(Number(position?.value).toFixed(2))}`
    return position ? { kind: ENTRY_POINT, name, field: position.field } : []
  })
  const needs = (name: string, label: string): Found => {
    return { kind: MODULE_NEEDS, name, field: (top.get(label) ?? top.get('Mod_Entry_Area'))?.field, isAboutLabel: true }
  }
  return [...point, needs('hak', 'Mod_HakList'), needs('tlk', 'Mod_CustomTlk')]
}

/** A line has a number of its own here. The NPC's lines come first, and the replies follow. */
function conversation(watched: readonly Watched[], top: ReadonlyMap<string, Watched>, root?: GffStruct): Found[] {
  const countOf = (list: string): number => Number(top.get(list)?.value ?? 0)
  const entries = countOf('EntryList')
  const numberOf = (list: string, index: number): number => (list === 'EntryList' ? index : entries + index)
  const start = entries + countOf('ReplyList')
  const next = Array.from({ length: start + 1 }, (): number[] => [])
  const found: Found[] = []
  for (const { label, value, top: list, item, field } of watched) {
    if (label !== 'Index') continue
    const linked = LINKED_LIST[list]
    if (Number(value) < countOf(linked)) {
      next[list === 'StartingList' ? start : numberOf(list, item)]?.push(numberOf(linked, Number(value)))
      continue
    }
    const message = `This link leads to ${LINE_NOUNS[linked]} ${value}, which the conversation does not have.`
    const hint =
      countOf(linked) === 0 ? `${linked} is empty.` : `${linked} has the numbers 0 to ${countOf(linked) - 1}.`
    found.push(flaw({ code: 'structure/dialog-link', message, hint }, field))
  }
  for (const line of lostBranches(next, start)) {
    const [list, index] = line < entries ? ['EntryList', line] : ['ReplyList', line - entries]
    const struct = root && findField(root, list, 'list')?.value[index]
    const text = struct && findField(struct, 'Text', 'cexolocstring')
    // The toolset numbers the lines anew at each save, so a baseline knows a line better by its text.
    const words = text?.value.texts[0]?.text.replace(/[^ -~]+/g, '?')
    const message = `Nothing leads to the ${LINE_NOUNS[list]} ${words ? quoted(words) : index}, so no player can see it.`
    const hint = `Link to it as number ${index} of ${list}, or delete it.`
    found.push(flaw({ code: 'structure/unreachable', message, hint }, text ?? struct?.fields[0], true))
  }
  return found
}

/** Gives the first line of each branch that cannot be reached. One link to it would bring back the rest. */
function lostBranches(next: readonly (readonly number[])[], start: number): number[] {
  const reached = new Set<number>()
  const reach = (from: number): void => {
    const waiting = [from]
    reached.add(from)
    for (const line of waiting) {
      for (const other of next[line]) if (reached.size < reached.add(other).size) waiting.push(other)
    }
  }
  reach(start)
  if (reached.size === next.length) return []
  const linked = new Set(next.flat())
  // A branch that is a ring has no line without a link to it.
  const lines = [...next.keys()].sort((a, b) => Number(linked.has(a)) - Number(linked.has(b)))
  return lines.filter((line: number): boolean => {
    const isLost = !reached.has(line)
    if (isLost) reach(line)
    return isLost
  })
}
