import { type DiagnosticList, groupBy, stemOf } from '@modbuild/contract'
import type { Encoding } from '@modbuild/io'
import { type Entry, type Section, writeIni } from '../ini.ts'
import {
  APPEND_FILE,
  BLANK,
  FIELD_TYPES,
  type FieldStep,
  type FileOperation,
  type Instructions,
  OVERRIDE,
  type Patch,
  type StringOperation,
  type TableStep,
} from './model.ts'

/** TSLPatcher and HoloPatcher disagree on the bytes that a HACKList writes, so modbuild writes none. */
type WrittenInstructions = Omit<Instructions, 'hacks'>

const HEADING = 'Written by modbuild. Change the sources of the mod, and not this file.'

function line(key: string, value: string | number): Entry {
  return { key, value: String(value) }
}

function withBackslashes(path: string): string {
  return path === '' ? '.' : path.replaceAll('/', '\\')
}

/** Gives a changes.ini. Only keys that TSLPatcher knows are used, unless an operation needs another. */
export function writeInstructions(
  instructions: WrittenInstructions,
  encoding: Encoding | undefined,
  findings: DiagnosticList,
): Buffer {
  return writeIni(HEADING, new SectionWriter().write(instructions), encoding, findings)
}

class SectionWriter {
  readonly #sections: Section[] = []
  /** How often each name was asked for, in lower case. */
  readonly #names = new Map<string, number>()

  write({ settings, strings, copies, tables, structures, scripts, soundSets }: WrittenInstructions): Section[] {
    // An installer looks for a section by the name of each file that it copies, so no other section may have that name.
    // The section of a table that is copied and then patched may, since it says nothing of where the file goes.
    const isPlain = ({ source, name, destination }: FileOperation): boolean =>
      source === name && destination === OVERRIDE
    const patched = new Set(tables.filter(isPlain).map(({ name }) => name))
    for (const { name } of copies) if (!patched.has(name)) this.#names.set(name.toLowerCase(), 1)
    const asTheyAre = (steps: readonly Entry[]): readonly Entry[] => steps
    const lists: [string, readonly Entry[]][] = [
      ['Settings', settings],
      ['TLKList', this.#strings(strings)],
      ['InstallList', this.#copies(copies)],
      ['2DAList', this.#patches(tables, 'Table', (steps, name) => this.#tableSteps(steps, name))],
      ['GFFList', this.#patches(structures, 'File', (steps, name) => this.#fieldSteps(steps, name))],
      ['CompileList', this.#scripts(scripts)],
      ['SSFList', this.#patches(soundSets, 'File', asTheyAre)],
    ]
    return [...lists.map(([name, entries]) => ({ name, entries })), ...this.#sections]
  }

  /** Adds a section before those that it names, and gives the name that it got. */
  #add(wanted: string, fill: (name: string) => readonly Entry[]): string {
    const plain = wanted.replace(/[^\w. -]/g, '_').trim()
    let name = plain
    while (this.#names.has(name.toLowerCase())) {
      const count = (this.#names.get(plain.toLowerCase()) ?? 1) + 1
      this.#names.set(plain.toLowerCase(), count)
      name = plain.replace(/(\.\w+)?$/, `_${count}$1`)
    }
    this.#names.set(name.toLowerCase(), 1)
    const section = { name, entries: [] as readonly Entry[] }
    this.#sections.push(section)
    section.entries = fill(name)
    return name
  }

  #strings(strings: readonly StringOperation[]): Entry[] {
    const entries: Entry[] = []
    const inFiles: (StringOperation & { kind: 'append' | 'replace' })[] = []
    for (const one of strings) {
      if ('value' in one) entries.push(line(`${one.id}\\${one.kind === 'text' ? 'Text' : 'Sound'}`, one.value))
      else if (one.kind === 'append' && one.source === APPEND_FILE) entries.push(line(`StrRef${one.token}`, one.index))
      else inFiles.push(one)
    }
    const files = [...groupBy(inFiles, ({ kind, source }) => `${kind} ${source}`).values()].map((group, at) => {
      const lines = group.map((one) => line(String(one.kind === 'append' ? one.token : one.id), one.index))
      const name = this.#add(group[0].source, () => lines)
      return line(`${group[0].kind === 'append' ? 'Append' : 'Replace'}${at}`, name)
    })
    return [...files, ...entries]
  }

  #copies(copies: readonly FileOperation[]): Entry[] {
    return [...groupBy(copies, ({ destination }) => destination)].map(([destination, files], at) => {
      const entries = files.map((file, index): Entry => {
        const isPlain = file.source === file.name && !file.overrideType
        const name = isPlain ? file.name : this.#add(file.source, (own) => optionsOf(file, own, destination))
        return { ...line(`${file.replaces ? 'Replace' : 'File'}${index}`, name), place: file.place }
      })
      return line(
        this.#add(`install_folder${at}`, () => entries),
        withBackslashes(destination),
      )
    })
  }

  #patches<Step>(
    patches: readonly Patch<Step>[],
    word: string,
    entriesOf: (steps: readonly Step[], stem: string) => readonly Entry[],
  ): Entry[] {
    return patches.map((patch, index): Entry => {
      const replace = patch.replaces ? [line('!ReplaceFile', 1)] : []
      const name = this.#add(patch.source, (own) => [
        ...optionsOf(patch, own),
        ...replace,
        ...entriesOf(patch.steps, stemOf(own)),
      ])
      return line(`${patch.replaces ? 'Replace' : word}${index}`, name)
    })
  }

  #scripts(scripts: readonly FileOperation[]): Entry[] {
    return scripts.map((script, index): Entry => {
      // An installer changes the ending of a script's own name, but not of one that it is given.
      const keepsName = stemOf(script.source) === stemOf(script.name) && !this.#names.has(script.source.toLowerCase())
      const file = keepsName ? { ...script, name: script.source } : script
      const name = this.#add(file.source, (own) => optionsOf(file, own))
      return line(`${file.replaces ? 'Replace' : 'File'}${index}`, name)
    })
  }

  #tableSteps(steps: readonly TableStep[], stem: string): Entry[] {
    return steps.map((step, index): Entry => {
      const heading =
        step.kind === 'AddColumn'
          ? [line('ColumnLabel', step.column), line('DefaultValue', step.defaultValue || BLANK)]
          : [
              step.row,
              step.exclusive && { ...step.exclusive, key: 'ExclusiveColumn' },
              step.label && { ...step.label, key: step.kind === 'AddRow' ? 'RowLabel' : 'NewRowLabel' },
            ].flatMap((entry) => entry ?? [])
      const entries = [...heading, ...step.cells, ...step.stores]
      return line(
        `${step.kind}${index}`,
        this.#add(`${stem}_${step.kind.toLowerCase()}`, () => entries),
      )
    })
  }

  #fieldSteps(steps: readonly FieldStep[], stem: string): Entry[] {
    let added = 0
    return steps.map((step): Entry => {
      if (step.kind !== 'add') return step
      const { type, path, label, values, place } = step
      const name = this.#add(`${stem}_${label || 'item'}`.replaceAll('.', '_'), () => [
        line('FieldType', FIELD_TYPES[type] as string),
        ...(path === '' ? [] : [{ ...line('Path', path), place }]),
        { ...line('Label', label), place },
        ...values,
        ...this.#fieldSteps(step.steps, stem),
      ])
      return line(`AddField${added++}`, name)
    })
  }
}

/** Installers differ in what one name implies for the other, so both are given if either is not the section's. */
function optionsOf(file: FileOperation, section: string, usual: string = OVERRIDE): Entry[] {
  const { source, name, destination, overrideType, place } = file
  const isRenamed = source !== section || name !== section
  return [
    ...(isRenamed ? [line('!SourceFile', withBackslashes(source)), line('!SaveAs', name)] : []),
    ...(destination === usual ? [] : [line('!Destination', withBackslashes(destination))]),
    ...(overrideType ? [line('!OverrideType', overrideType)] : []),
  ].map((entry) => ({ ...entry, place }))
}
