// Turns a TLKList and an SSFList into sources.
import { memoize } from '@modbuild/contract'
import { inFile, modEncodings } from '@modbuild/games'
import { type Printed, printYaml } from '@modbuild/io'
import { labelsOf, readTlk, type TlkEntry } from '@modbuild/tlk'
import type { Entry } from '../ini.ts'
import { APPEND_FEMININE_FILE, APPEND_FILE, type Patch, soundIndex, withLineBreaks } from '../instructions/model.ts'
import { type NewTarget, nameFrom } from './new-target.ts'

type Written = Record<string, string | undefined>

/** Prints settings, and then a list under `key`. What has no value is left out. */
function sourceOf(settings: Written, key: string, list: readonly Written[]): string {
  const mapOf = (fields: Written): Map<string, Printed> =>
    new Map(Object.entries(fields).filter((field): field is [string, string] => field[1] !== undefined))
  return printYaml(mapOf(settings).set(key, list.map(mapOf)))
}

export function importStrings(target: NewTarget): void {
  const { instructions, folder } = target.variant
  let language = 0
  const entriesOf = memoize((source: string): ReadonlyMap<number, TlkEntry> | undefined => {
    const file = folder(source)
    const table = file && inFile(file.path, () => readTlk(file.read()))
    language = table?.language ?? language
    return table && new Map(table.entries.map((entry) => [entry.id, entry]))
  })
  const decode = (text: string = ''): string =>
    modEncodings(target.options)
      .languageEncoding(language * 2)
      .decode(Buffer.from(text, 'latin1'))
  const names = new Set<string>()
  const entries = new Map<string | number, Written>()
  for (const one of instructions.strings) {
    if ('value' in one) {
      const text = one.kind === 'text' ? withLineBreaks(one.value) : entries.get(one.id)?.text
      if (text === undefined) target.lose('A change to only the sound of a string is left out', one.place)
      else
        entries.set(one.id, {
          id: String(one.id),
          ...entries.get(one.id),
          text,
          ...(one.kind === 'sound' && { sound: one.value }),
        })
      continue
    }
    const table = entriesOf(one.source)
    if (!table) continue
    const { text, sound, soundLen } = table.get(one.index) ?? {}
    const written = { text: decode(text), sound, soundLen: soundLen?.toPrecision(9).replace(/\.?0+$/, '') }
    if (one.kind === 'replace') {
      entries.set(one.id, { id: String(one.id), ...written })
      continue
    }
    const other =
      one.source.toLowerCase() === APPEND_FILE ? entriesOf(APPEND_FEMININE_FILE)?.get(one.index)?.text : undefined
    const name = nameFrom(written.text || (sound ?? ''), 'string', names)
    entries.set(name, { name, ...written, feminine: other === undefined || other === text ? undefined : decode(other) })
    target.meanings.set(`StrRef${one.token}`, `tlk:${name}`)
  }
  const all = [...entries.values()]
  const carriageReturns = all.some(({ text }) => text?.includes('\r')) ? 'true' : undefined
  if (all.length > 0)
    target.sources.set('dialog.tlk.yaml', sourceOf({ language: String(language), carriageReturns }, 'entries', all))
}

export function importSoundSet(target: NewTarget, set: Patch<Entry>): void {
  const path = target.pathOf(set)
  if (path === undefined) return
  target.baseOf(set, path)
  const sounds = set.steps.flatMap((step): Written[] => {
    const strref = target.meaningOf(step)
    return strref === undefined ? [] : [{ label: labelsOf('kotor')[soundIndex(step.key)], strref }]
  })
  // An installer may list a sound set several times, and a resource may have several patches.
  const earlier = [...target.sources.keys()].filter((other) => other.startsWith(`${path}.`)).length
  target.sources.set(`${path}${earlier > 0 ? `.${earlier + 1}` : ''}.patch.yaml`, sourceOf({}, 'sounds', sounds))
}
