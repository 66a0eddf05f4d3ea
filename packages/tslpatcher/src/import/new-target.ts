import { type Diagnostic, type Place, portableName, quoted } from '@modbuild/contract'
import { checkResourceName, type FormatOptions, gameProfile } from '@modbuild/games'
import type { Variant } from '../folder.ts'
import type { Entry } from '../ini.ts'
import { type FileOperation, isArchive, OVERRIDE, targetOf, tokenOf } from '../instructions/model.ts'
import { folderOf } from '../places.ts'

/** Makes a name for a row or a string out of its first words. It adds the name to `taken`. */
export function nameFrom(text: string, fallback: string, taken: Set<string>): string {
  const words =
    text
      .normalize('NFD')
      .toLowerCase()
      .replace(/['\p{M}]/gu, '')
      .match(/[a-z\d]+/g) ?? []
  const stem =
    words
      .slice(0, 5)
      .join('_')
      .slice(0, 40)
      .replace(/^(?=\d)/, `${fallback}_`) || fallback
  let name = stem
  // Counting from 2 each time would take long for thousands of equal texts.
  for (let count = taken.has(`${stem}_9`) ? taken.size : 2; taken.has(name); count++) name = `${stem}_${count}`
  taken.add(name)
  return name
}

/** The sources and settings of one target, while they are made from an installer. */
export class NewTarget {
  readonly variant: Variant
  readonly options: FormatOptions
  /** Every loss is listed, however many there are. */
  readonly losses: Diagnostic[] = []
  /** The keys are paths in the folder of the target's sources. */
  readonly sources: Map<string, Buffer | string> = new Map()
  readonly includes: Map<string, Buffer> = new Map()
  /** These hold places in the game. */
  readonly keep: Set<string> = new Set()
  readonly replace: Set<string> = new Set()
  readonly fixedLines: Set<string> = new Set()
  readonly exclusive: Record<string, string> = {}
  /** Says what each token stands for: a name such as `tlk:greeting`, or a plain value. */
  readonly meanings: Map<string, string> = new Map()

  constructor(variant: Variant, options: FormatOptions) {
    this.variant = variant
    this.options = options
  }

  lose(what: string, place: Place | undefined, hint?: string): undefined {
    this.losses.push({
      severity: 'warning',
      code: 'installer/not-carried',
      message: what,
      file: this.variant.file,
      ...place,
      hint,
    })
    return undefined
  }

  /** Gives what a source must say in place of a value. It gives nothing for a token whose row was left out. */
  meaningOf({ value, place }: Entry): string | undefined {
    const token = tokenOf(value)
    if (token === undefined) return value
    return this.meanings.get(token) ?? this.lose(`This line is left out, because nothing stands for ${token}`, place)
  }

  /** Gives the path of the source that builds this file of the game, if a source can. */
  pathOf({ destination, name, place }: FileOperation): string | undefined {
    const folder = destination.toLowerCase()
    // An archive cannot lie beside the folder of the same name, which holds what goes into it.
    const path = `${isArchive(name) ? 'archives/' : ''}${targetOf({ destination, name: portableName(name) })}`.replace(
      'archives/modules/',
      'archives/',
    )
    if ((folderOf(path) ?? OVERRIDE) !== folder || /\.tlk$/i.test(name)) {
      return this.lose(
        `${name} is left out, because a project cannot put it into ${quoted(destination || "the game's folder")}`,
        place,
      )
    }
    const problem = checkResourceName(name.toLowerCase(), gameProfile(this.options.game))
    return problem ? this.lose(`${name} is left out. ${problem.message}`, place) : path
  }

  /** Gives the file that a patch starts from, and has it shipped. An earlier copy to that place comes first. */
  baseOf(file: FileOperation, path: string): Buffer | undefined {
    const place = targetOf(file)
    const copied = file.replaces ? undefined : (this.sources.get(path) as Buffer | undefined)
    const bytes = copied ?? this.variant.folder(file.source)?.read()
    if (bytes) this.sources.set(path, bytes)
    if (file.replaces || (copied && !this.keep.has(place))) this.replace.add(place)
    this.keep.delete(place)
    return bytes
  }
}
