// Judges a merge without the merge's own pairing. A file is a bag of facts, and each side adds and takes away some.
import { findField, type Gff, type GffField, type GffStruct } from '@modbuild/gff'

type Bag = Map<string, number>

/** The toolset sets these by itself. */
const NOISE = /^(Repos_Pos[XY]|NumWords|Version|Mod_ID)$/i
const TARGETS: Readonly<Record<string, string | undefined>> = {
  StartingList: 'EntryList',
  EntriesList: 'EntryList',
  RepliesList: 'ReplyList',
}

function textOf(node: GffStruct | undefined): string {
  return JSON.stringify(
    node && (findField(node, 'Text', 'cexolocstring')?.value.texts.filter(({ text }) => text) ?? []),
  )
}

/** A fact is a value with the labels that lead to it. A link is the text of the line that it leads to. */
export function factsOf({ root, fileType }: Gff, { withLinks = true } = {}): Bag {
  const bag: Bag = new Map()
  const add = (fact: string): unknown => bag.set(fact, (bag.get(fact) ?? 0) + 1)
  const visit = (field: GffField, above: string, list: string): void => {
    const path = `${above}/${field.label}`
    if (field.type === 'list' || field.type === 'struct') {
      for (const item of [field.value].flat()) {
        for (const each of item.fields) visit(each, path, field.label)
      }
    } else if (fileType === 'DLG ' && field.label === 'Index') {
      const node = findField(root, TARGETS[list] ?? '', 'list')?.value[field.value as number]
      if (withLinks || !node) add(`${path} ${node ? textOf(node) : 'leads nowhere'}`)
    } else if (field.type === 'cexolocstring') {
      for (const { language, text } of field.value.texts) if (text) add(`${path} ${language} ${text}`)
      if (field.value.strref !== 0xffffffff) add(`${path} #${field.value.strref}`)
    } else if (field.value && !NOISE.test(field.label)) {
      add(`${path} ${field.type === 'float' ? Math.abs(Number(field.value)).toFixed(2) : field.value}`)
    }
  }
  for (const field of root.fields) visit(field, '', '')
  return bag
}

/** Lists the facts whose count in the result cannot come from the changes of both sides. Both may have made the same change. */
export function lostFacts(base: Bag, ours: Bag, theirs: Bag, merged: Bag): string[] {
  return [...new Set([base, ours, theirs, merged].flatMap((bag: Bag): string[] => [...bag.keys()]))].filter(
    (fact: string): boolean => {
      const [old, our, their, now] = [base, ours, theirs, merged].map((bag: Bag): number => bag.get(fact) ?? 0)
      const both = our + their - old
      const once = (our - old) * (their - old) > 0 ? (our > old ? Math.max(our, their) : Math.min(our, their)) : both
      return now < Math.min(both, once) || now > Math.max(both, once)
    },
  )
}

/** Keeps one side of each conflict in a text. `choose` gets the conflict's number, and gives 0 for ours or 1 for theirs. */
export function resolved(bytes: Buffer, choose: (conflict: number) => number): Buffer {
  let count = 0
  const marked = /^<{7} .*\r?\n([\s\S]*?)^={7}\r?\n([\s\S]*?)^>{7} .*\r?\n/gm
  return Buffer.from(
    bytes.toString('latin1').replace(marked, (_: string, ...sides: string[]) => sides[choose(count++)]),
    'latin1',
  )
}
