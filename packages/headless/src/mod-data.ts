import { InputError, type SourceFile } from '@modbuild/contract'
import { findField, formOf, type GffStruct, readGff, textOptions } from '@modbuild/gff'
import { readTlk } from '@modbuild/tlk'
import { readTable, type Table, tableOptions } from '@modbuild/twoda'
import type { Scripts } from './scripts.ts'

const FIRST_CUSTOM_STRREF = 0x1000000

/** All worlds on this thread share these results, which are kept under the hash of the content. */
const parsed = new Map<string, unknown>()
const MAX_PARSED = 20_000

function parseOnce<Value>(file: SourceFile, variant: string, parse: () => Value): Value {
  const key = `${file.hash} ${variant}`
  if (parsed.size >= MAX_PARSED) parsed.clear()
  try {
    if (!parsed.has(key)) parsed.set(key, parse())
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.code, `${file.path}: ${error.message}`) : error
  }
  return parsed.get(key) as Value
}

export function isBinaryGff(bytes: Buffer): boolean {
  return /^.{4}V3\.\d/s.test(bytes.toString('latin1', 0, 8))
}

export class ModData {
  /** Scripts have put these texts in place of those of the talk tables. */
  readonly overrides: Map<number, string> = new Map()
  /** Scripts have made these, which hide the mod's own. */
  readonly templates: Map<string, GffStruct> = new Map()
  readonly #scripts: Scripts

  constructor(scripts: Scripts) {
    this.#scripts = scripts
  }

  gffs(names: readonly string[]): (GffStruct | undefined)[] {
    const keys = names.map((name) => name.toLowerCase())
    return this.#scripts.files.resources(keys).map((file, index) => {
      const made = this.templates.get(keys[index])
      if (made || !file) return made
      const form = isBinaryGff(file.bytes) ? 'binary' : formOf(file.path)
      return parseOnce(file, `gff ${form}`, () => readGff(file.bytes, form, textOptions()).root)
    })
  }

  table(name: string): Table | undefined {
    const resource = `${name.toLowerCase()}.2da`
    const [file] = this.#scripts.files.resources([resource])
    const { settings, encoding } = this.#scripts
    return file && parseOnce(file, `2da ${encoding}`, () => readTable(file.bytes, tableOptions(resource, settings)))
  }

  /** Gives `undefined` if there is no talk table to look in. */
  text(strref: number): string | undefined {
    if (this.overrides.has(strref)) return this.overrides.get(strref)
    const isCustom = strref >= FIRST_CUSTOM_STRREF
    const [info] = isCustom ? this.gffs(['module.ifo']) : []
    const custom =
      (info && findField(info, 'Mod_CustomTlk', 'cexostring')?.value) || this.#scripts.files.ownTalkTable?.()
    const name = isCustom ? custom : 'dialog'
    const [file] = name ? this.#scripts.files.resources([`${name.toLowerCase().replace(/\.tlk$/, '')}.tlk`]) : []
    const texts =
      file && parseOnce(file, 'tlk', () => new Map(readTlk(file.bytes).entries.map(({ id, text }) => [id, text])))
    return texts && (texts.get(isCustom ? strref - FIRST_CUSTOM_STRREF : strref) ?? '')
  }
}
