// What a changes.ini tells an installer to do. Values stay as they are written, since what they mean can depend on
// the file that they go into.
import type { Place } from '@modbuild/contract'
import type { GffField } from '@modbuild/gff'
import type { Entry } from '../ini.ts'

/** The lists are in the order in which TSLPatcher works through them. */
export interface Instructions {
  readonly settings: readonly Entry[]
  readonly strings: readonly StringOperation[]
  readonly copies: readonly FileOperation[]
  readonly tables: readonly Patch<TableStep>[]
  readonly structures: readonly Patch<FieldStep>[]
  /** Each key is a byte offset. */
  readonly hacks: readonly Patch<Entry>[]
  readonly scripts: readonly FileOperation[]
  /** Each key is one of {@link SOUNDS}. */
  readonly soundSets: readonly Patch<Entry>[]
}

export type StringOperation = { readonly place?: Place } & (
  | { readonly kind: 'append'; readonly token: number; readonly source: string; readonly index: number }
  | { readonly kind: 'replace'; readonly id: number; readonly source: string; readonly index: number }
  | { readonly kind: 'text' | 'sound'; readonly id: number; readonly value: string }
)

export interface FileOperation {
  /** The file's path in `tslpatchdata`, with `/`. A patch starts from it if the player has no such file. */
  readonly source: string
  /** The name that it gets in the game. */
  readonly name: string
  /** A folder or an archive in the game's folder, with `/`. The game's folder itself is empty. */
  readonly destination: string
  /** The player's own file is neither kept nor patched. */
  readonly replaces: boolean
  /** Says what happens to a file in `override` that would hide this one, if this one goes into an archive. */
  readonly overrideType?: string
  readonly place?: Place
}

export interface Patch<Step> extends FileOperation {
  readonly steps: readonly Step[]
}

export type TableStep = RowStep | ColumnStep

export interface RowStep {
  readonly kind: 'AddRow' | 'ChangeRow' | 'CopyRow'
  /** Chooses the row to change or copy. Its key is `RowIndex`, `RowLabel` or `LabelIndex`. */
  readonly row?: Entry
  /** The label of a new row, if that is not its number. */
  readonly label?: Entry
  /** If a row already has the new row's value in this column, that row is changed and none is added. */
  readonly exclusive?: Entry
  readonly cells: readonly Entry[]
  /** Each key is a token, and its value says what the token is to hold. */
  readonly stores: readonly Entry[]
  readonly place?: Place
}

export interface ColumnStep {
  readonly kind: 'AddColumn'
  readonly column: string
  readonly defaultValue: string
  /** Each key is `I` and a row's number, or `L` and its label. */
  readonly cells: readonly Entry[]
  readonly stores: readonly Entry[]
  readonly place?: Place
}

/** With `set`, the key is the path of a field that is there already. With `store`, it is a token. */
export type FieldStep = ({ readonly kind: 'set' | 'store' } & Entry) | NewField

export interface NewField {
  readonly kind: 'add'
  readonly type: GffField['type']
  /** The path of its parent, with `\`. If it is empty, the parent is the enclosing new field, or else the root. */
  readonly path: string
  /** An item of a list has no label. */
  readonly label: string
  /** These are `Value`, `TypeId`, `StrRef` and `lang0` to `langN`, as far as its type has them. */
  readonly values: readonly Entry[]
  readonly steps: readonly FieldStep[]
  readonly place?: Place
}

export const INSTRUCTIONS_FILE = 'changes.ini'
export const APPEND_FILE = 'append.tlk'
export const APPEND_FEMININE_FILE = 'appendf.tlk'
export const OVERRIDE = 'override'
export const BLANK = '****'

export const FIELD_TYPES: Readonly<Partial<Record<GffField['type'], string>>> = {
  byte: 'Byte',
  char: 'Char',
  word: 'Word',
  short: 'Short',
  dword: 'DWORD',
  int: 'Int',
  int64: 'Int64',
  float: 'Float',
  double: 'Double',
  cexostring: 'ExoString',
  resref: 'ResRef',
  cexolocstring: 'ExoLocString',
  void: 'Binary',
  struct: 'Struct',
  list: 'List',
  orientation: 'Orientation',
  vector: 'Position',
}

/** TSLPatcher's names for the places of a sound set, in their order. */
export const SOUNDS: readonly string[] = `Battlecry 1, Battlecry 2, Battlecry 3, Battlecry 4, Battlecry 5, Battlecry 6,
  Selected 1, Selected 2, Selected 3, Attack 1, Attack 2, Attack 3, Pain 1, Pain 2, Low health, Death, Critical hit,
  Target immune, Place mine, Disarm mine, Stealth on, Search, Pick lock start, Pick lock fail, Pick lock done,
  Leave party, Rejoin party, Poisoned`.split(/,\s+/)

export function soundIndex(key: string): number {
  return SOUNDS.findIndex((sound) => sound.toLowerCase() === key.toLowerCase())
}

/** Gives the usual spelling of a token, such as `StrRef3` or `2DAMEMORY1`, if the text is one. */
export function tokenOf(text: string): string | undefined {
  const [, string, number] = /^(?:(strref)|2damemory)(\d{1,9})$/i.exec(text) ?? []
  return number === undefined ? undefined : `${string ? 'StrRef' : '2DAMEMORY'}${Number(number)}`
}

/** Finds the tokens in a script. The first group is the token. */
export const TOKEN_IN_SCRIPT: RegExp = /#((?:StrRef|2DAMEMORY)\d{1,9})#/gi

export function isArchive(destination: string): boolean {
  return /\.(mod|erf|rim|sav)$/i.test(destination)
}

/** Says which file of the game an operation writes. Equal files get equal text. */
export function targetOf({ destination, name }: Pick<FileOperation, 'destination' | 'name'>): string {
  return (destination === '' ? name : `${destination}/${name}`).toLowerCase()
}

export function withLineBreaks(value: string): string {
  return value.replaceAll('<#LF#>', '\n').replaceAll('<#CR#>', '\r')
}

export function withoutLineBreaks(text: string): string {
  return text.replaceAll('\n', '<#LF#>').replaceAll('\r', '<#CR#>')
}

/** Gives the files that must be in `override` before the install. Each is the value of an entry. */
export function requiredFiles(settings: readonly Entry[]): Entry[] {
  const lines = settings.filter(({ key, value }) => /^required\d*$/i.test(key) && value !== '')
  return lines.flatMap((line) => line.value.split(',').map((name) => ({ ...line, value: name.trim() })))
}
