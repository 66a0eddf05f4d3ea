import { type Diagnostic, isInputError, toDiagnostic } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { blame, type NameResolver } from '@modbuild/games'
import {
  type FieldNames,
  type GffSettings,
  type GffStruct,
  parseGffName,
  patchedResource,
  readWithNames,
  type TextOptions,
  textOptions,
  yamlBlueprintOf,
} from '@modbuild/gff'
import type { TargetView } from '@modbuild/workspace'
import { lookupIn, sourceOptions } from '../lookups.ts'
import { lockedResolver } from '../named-numbers.ts'

/** The blueprints that a target can see, each read once. */
export class Blueprints {
  readonly options: TextOptions
  readonly resolve: NameResolver
  readonly names: FieldNames = new Map()
  readonly diagnostics: Diagnostic[] = []
  readonly #view: TargetView
  readonly #usesLibraries: boolean
  readonly #known = new Map<string, GffStruct | undefined>()
  readonly #opened = new Map<string, () => TextOptions>()

  /** Objects of the game's own blueprints are nearly always changed on purpose, so those count only if asked for. */
  constructor(view: TargetView, usesLibraries: boolean, nasherDecimals?: number) {
    const { game, encoding } = view.scope.settings as GffSettings
    this.options = textOptions({ game, encoding, nasherDecimals })
    this.resolve = lockedResolver(view)
    this.#view = view
    this.#usesLibraries = usesLibraries
  }

  /** A blueprint in YAML needs its parent and its tables, which cannot be fetched in the middle of a comparison. */
  async prepare(): Promise<void> {
    const { scope } = this.#view
    for (const { sources } of [scope, ...scope.used]) {
      for (const { path } of [...sources.values()].filter((each) => yamlBlueprintOf(each.path))) {
        const open = async (): Promise<TextOptions> =>
          sourceOptions(lookupIn(this.#view), path, readLocation(scope.locate(path), path), this.options)
        this.#opened.set(
          path,
          await open().then(
            (options) => () => options,
            (error) => () => blame(path)(error),
          ),
        )
      }
    }
  }

  get(name: string): GffStruct | undefined {
    if (!this.#known.has(name)) this.#known.set(name, this.#read(name))
    return this.#known.get(name)
  }

  #read(name: string): GffStruct | undefined {
    const { scope } = this.#view
    let path: string | undefined
    try {
      const source = [scope, ...scope.used].map(({ sources }) => sources.get(name)).find(Boolean)
      path = source?.path ?? (this.#usesLibraries ? scope.find(name, '') : undefined)
      if (path === undefined) return undefined
      const form = parseGffName(path)?.form
      const patch = source?.gathered?.find(patchedResource)
      const options = this.#opened.get(path)?.() ?? this.options
      if (form && patch === undefined)
        return readWithNames(readLocation(scope.locate(path), path), form, options, this.resolve, this.names).root
      this.diagnostics.push(notGff(patch ?? path))
    } catch (error) {
      if (!isInputError(error)) throw error
      this.diagnostics.push(toDiagnostic(error, path))
    }
    return undefined
  }
}

export function notGff(file: string): Diagnostic {
  const message = patchedResource(file)
    ? 'This is passed over, with the file that it patches: only a build can put the two together.'
    : 'This is passed over: only a plugin can read it.'
  return { severity: 'warning', code: 'sync/other-form', message, file }
}
