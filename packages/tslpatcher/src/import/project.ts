// Turns one installer into the sources and the settings of a target that builds it again.
import { type Diagnostic, extensionOf, fileNameOf, groupBy } from '@modbuild/contract'
import { type FormatOptions, parseReference } from '@modbuild/games'
import { constantName } from '@modbuild/twoda'
import type { GameFolder } from '../apply/staged-game.ts'
import type { InstallerSettings } from '../build/draft.ts'
import { COMPILER } from '../check.ts'
import type { Variant } from '../folder.ts'
import { type FileOperation, TOKEN_IN_SCRIPT, targetOf } from '../instructions/model.ts'
import { NewTarget } from './new-target.ts'
import { importSoundSet, importStrings } from './strings.ts'
import { importStructures } from './structures.ts'
import { TableImport } from './tables.ts'

export interface ImportedTarget {
  /** The keys are paths in the folder of its sources. */
  readonly sources: ReadonlyMap<string, Buffer | string>
  /** Scripts may include these, and they are not built. */
  readonly includes: ReadonlyMap<string, Buffer>
  readonly installer: InstallerSettings
  readonly losses: readonly Diagnostic[]
}

/** What a project cannot say is left out with a warning. `game` has the modules that the installer does not bring. */
export function importVariant(variant: Variant, game: GameFolder, options: FormatOptions): ImportedTarget {
  const target = new NewTarget(variant, options)
  const { settings, copies, tables, structures, hacks, scripts, soundSets } = variant.instructions
  importStrings(target)
  for (const copy of copies) importCopy(target, copy)
  const imports = new Map<string, TableImport>()
  for (const table of tables) {
    const path = target.pathOf(table)
    if (path === undefined) continue
    if (!imports.has(path)) imports.set(path, new TableImport(target, table, path))
    imports.get(path)?.take(table)
  }
  importStructures(target, game)
  for (const script of scripts) importScript(target, script)
  for (const set of soundSets) importSoundSet(target, set)
  for (const { name, place } of hacks) {
    target.lose(
      `The changes to the bytes of ${name} are left out`,
      place,
      "Add the script's source, and use names in it.",
    )
  }
  const all = [...copies, ...tables, ...structures, ...scripts, ...soundSets]
  for (const { name, place } of all.filter(({ overrideType }) => overrideType === 'rename')) {
    target.lose(`A ${name} in the player's override folder is no longer renamed`, place)
  }
  for (const [name, source] of [
    ['info.rtf', variant.info],
    [COMPILER, COMPILER],
  ]) {
    const file = variant.folder(source)
    if (file) target.sources.set(name, file.read())
  }
  const installer = {
    settings: Object.fromEntries(settings.map(({ key, value }) => [key, value])),
    keep: globsOf(target.keep, copies),
    replace: globsOf(target.replace, []),
    fixedLines: globsOf(target.fixedLines, []),
    exclusive: target.exclusive,
  }
  return { sources: target.sources, includes: target.includes, installer, losses: target.losses }
}

function importCopy(target: NewTarget, copy: FileOperation): void {
  const bytes = target.variant.folder(copy.source)?.read()
  if (bytes && /\.nss$/i.test(copy.name)) {
    target.includes.set(copy.name.toLowerCase(), bytes)
    target.lose(`${copy.name} is no longer installed, since the game does not read the source of a script`, copy.place)
    return
  }
  const path = bytes && target.pathOf(copy)
  if (!bytes || path === undefined || (!copy.replaces && target.sources.has(path))) return
  target.sources.set(path, bytes)
  target.keep[copy.replaces ? 'delete' : 'add'](targetOf(copy))
}

function importScript(target: NewTarget, script: FileOperation): void {
  const path = target.pathOf(script)
  const file = target.variant.folder(script.source)
  if (path === undefined || !file) return
  target.sources.delete(path)
  target.sources.set(path.replace(/\.ncs$/, '.nss'), withNames(target, file.read(), file.path))
  if (!script.replaces) target.keep.add(targetOf(script))
  const api = target.variant.folder('nwscript.nss')
  if (api) target.includes.set('nwscript.nss', api.read())
}

/** Puts constants in place of a script's tokens, and does the same for the includes that the installer has. */
function withNames(target: NewTarget, source: Buffer, file: string): Buffer {
  const text = source.toString('latin1')
  for (const [, stem] of text.matchAll(/^\s*#include\s*"([\w-]+)"/gm)) {
    const name = `${stem.toLowerCase()}.nss`
    const include = target.includes.has(name) ? undefined : target.variant.folder(name)
    // The entry is made first, since two files may include each other.
    if (include) target.includes.set(name, source).set(name, withNames(target, include.read(), include.path))
  }
  let hasNames = false
  const filled = text.replace(TOKEN_IN_SCRIPT, (whole, value: string, offset: number): string => {
    const meaning = target.meaningOf({ key: '', value, place: { file } }) ?? whole
    const reference = parseReference(meaning)
    if (!reference) return meaning
    hasNames = true
    const constant = constantName(reference.space, reference.name)
    const isInString = text.slice(text.lastIndexOf('\n', offset) + 1, offset).split('"').length % 2 === 0
    return isInString ? `" + IntToString(${constant}) + "` : constant
  })
  return Buffer.from(hasNames ? `#include "modbuild_names"\r\n${filled}` : filled, 'latin1')
}

/** One glob stands for all copies of a kind in a folder, if there are several and each is meant. */
function globsOf(places: ReadonlySet<string>, copies: readonly FileOperation[]): string[] {
  const kindOf = (place: string): string => `${place.slice(0, -fileNameOf(place).length)}*${extensionOf(place)}`
  const kinds = groupBy(copies.map(targetOf), kindOf)
  const globOf = (place: string): string => {
    const kind = kinds.get(kindOf(place)) ?? []
    return kind.length > 2 && kind.every((each) => places.has(each))
      ? kindOf(place)
      : place.replace(/[()[\]{}!+@]/g, '?')
  }
  return [...new Set([...places].map(globOf))]
}
