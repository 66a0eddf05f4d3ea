import {
  type BuiltResource,
  type Diagnostic,
  DiagnosticList,
  fileNameOf,
  hashOf,
  nameMatcher,
  type Place,
  quoted,
  stemOf,
  type TaskContext,
} from '@modbuild/contract'
import type { FormatOptions } from '@modbuild/games'
import type { Entry } from '../ini.ts'
import {
  APPEND_FILE,
  type FileOperation,
  INSTRUCTIONS_FILE,
  OVERRIDE,
  targetOf,
  tokenOf,
} from '../instructions/model.ts'
import { OWN_FILES } from '../places.ts'
import { Tokens } from './tokens.ts'

/** The setting `installer`. */
export interface InstallerSettings {
  readonly settings?: Readonly<Record<string, string | number>>
  readonly keep?: readonly string[]
  readonly replace?: readonly string[]
  readonly fixedLines?: readonly string[]
  readonly create?: readonly string[]
  readonly exclusive?: Readonly<Record<string, string>>
}

export type Content = Pick<BuiltResource, 'hash' | 'emitAs'>

/** A file's place in the game. */
export type Spot = Pick<FileOperation, 'destination' | 'name'>

/** `resource` is a name as the target knows it, with the folder that the format has given it. */
export function spotOf(resource: string, name: string = resource): Spot {
  return { destination: resource.slice(0, Math.max(0, resource.lastIndexOf('/'))) || OVERRIDE, name: fileNameOf(name) }
}

export function spotMatcher(patterns: readonly string[] = []): (spot: Spot) => boolean {
  const isMatch = nameMatcher(patterns)
  return (spot: Spot): boolean => isMatch(spot.name) || isMatch(targetOf(spot))
}

/** Holds what the parts of one installer share while it is made: its tokens, and the files in its folder. */
export class Draft {
  readonly context: TaskContext
  readonly findings: DiagnosticList
  readonly options: FormatOptions
  readonly settings: InstallerSettings
  readonly tokens: Tokens
  /** Says whether the player's file stays in place of a whole file of the mod. */
  readonly keeps: (spot: Spot) => boolean
  /** Says whether a patch starts from the mod's own file, whatever the player has. */
  readonly replaces: (spot: Spot) => boolean
  /** Says whether the links of a conversation hold the positions that its new lines have in the base. */
  readonly hasFixedLines: (spot: Spot) => boolean
  readonly copies: FileOperation[] = []
  /** Maps the name of each file in the folder to its hash. */
  readonly #files = new Map<string, string>([INSTRUCTIONS_FILE, APPEND_FILE, ...OWN_FILES].map((name) => [name, '']))

  constructor(context: TaskContext) {
    this.context = context
    this.findings = new DiagnosticList((finding: Diagnostic): void => context.report(finding))
    this.options = { game: context.setting('game'), encoding: context.setting('encoding') }
    this.settings = context.setting<InstallerSettings>('installer') ?? {}
    this.tokens = new Tokens(this.findings)
    this.replaces = spotMatcher(this.settings.replace)
    this.hasFixedLines = spotMatcher(this.settings.fixedLines)
    this.keeps = spotMatcher(this.settings.keep)
  }

  contentOf(bytes: Buffer): Content {
    return { hash: hashOf(bytes), emitAs: (name: string): void => this.context.emit(name, bytes) }
  }

  /** Puts a file into the folder, which is flat, and gives the name that it got there. */
  ship({ destination, name }: Spot, { hash, emitAs }: Content): string {
    const prefix = stemOf(fileNameOf(destination)) || fileNameOf(destination)
    let free = name
    for (let count = 1; (this.#files.get(free) ?? hash) !== hash; count++) {
      free = `${prefix}${count > 1 ? count : ''}_${name}`
    }
    if (!this.#files.has(free)) emitAs(free)
    this.#files.set(free, hash)
    return free
  }

  /** Has the installer copy a whole file. */
  copy(spot: Spot, content: Content, place: Place): FileOperation {
    const copy = { ...spot, source: this.ship(spot, content), replaces: !this.keeps(spot), place }
    this.copies.push(copy)
    return copy
  }

  /** Makes the line for a value that is meant as it stands. An installer has no way to quote one. */
  literal(key: string, value: string, place: Place | undefined): Entry {
    if (tokenOf(value) || /^!fieldpath$/i.test(value)) {
      this.findings.error('installer/cannot-hold', `An installer would take ${quoted(value)} for a token`, place)
    }
    return { key, value, place }
  }

  refuse(message: string, place: Place | undefined, hint?: string): void {
    this.findings.error('installer/cannot-do', message, place, hint)
  }
}
