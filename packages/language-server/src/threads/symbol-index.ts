import { setImmediate as nextTurn } from 'node:timers/promises'
import { isLibraryFile, isStale } from '@modbuild/contract'
import { type FileSymbols, symbolsOfFile } from '@modbuild/nwscript/editor'
import type { ProjectView, TargetScope } from '@modbuild/workspace'

/** The scripts whose symbols have changed. One without symbols is gone. */
export type SymbolChanges = [file: string, symbols: FileSymbols | undefined][]

const SLICE_MS = 15

/** Keeps track of what each script of a mod declares, and each include of its haks and its game. */
export class SymbolIndex {
  readonly #hashes = new Map<string, string>()
  /** A view has new scopes whenever a library has changed. */
  readonly #listed = new WeakSet<TargetScope>()

  /** Listing the libraries means reading thousands of scripts, so the mod's own can be had first. */
  async changes(view: ProjectView, withLibraries: boolean): Promise<SymbolChanges> {
    const changes: SymbolChanges = []
    const scopes = [...view.scopes.values()]
    const listsLibraries = withLibraries && !scopes.every((scope) => this.#listed.has(scope))
    const owners = new Map<string, TargetScope>()
    for (const scope of scopes) {
      const made = [...scope.generated.keys()].flatMap((name) => scope.find(name, '') ?? [])
      const inLibraries = (listsLibraries ? scope.libraries : []).flatMap((library) =>
        // A script that has been compiled is no include.
        [...library.names()].flatMap((name) =>
          name.endsWith('.nss') && !library.locate(name.replace(/nss$/, 'ncs')) ? `${library.id}:${name}` : [],
        ),
      )
      for (const file of [...scope.files, ...made, ...inLibraries])
        if (/\.nss$/i.test(file) && !owners.has(file)) owners.set(file, scope)
      if (withLibraries) this.#listed.add(scope)
    }
    let sliceEnd = performance.now() + SLICE_MS
    for (const [file, scope] of owners) {
      const symbols = this.#symbolsIfChanged(view, scope, file)
      if (symbols) changes.push([file, symbols])
      if (performance.now() < sliceEnd) continue
      await nextTurn()
      sliceEnd = performance.now() + SLICE_MS
    }
    for (const file of this.#hashes.keys()) {
      if (owners.has(file) || (!listsLibraries && isLibraryFile(file))) continue
      this.#hashes.delete(file)
      changes.push([file, undefined])
    }
    return changes
  }

  #symbolsIfChanged(view: ProjectView, scope: TargetScope, file: string): FileSymbols | undefined {
    const source = view.open(scope, file)
    const known = this.#hashes.get(file)
    if (!source || source.hash === known) return undefined
    try {
      const symbols = symbolsOfFile(source, scope.settings, isLibraryFile(file))
      this.#hashes.set(file, source.hash)
      return symbols.symbols.length > 0 || known !== undefined ? symbols : undefined
    } catch (error) {
      // The check that this change starts will ask again.
      if (isStale(error)) return undefined
      throw error
    }
  }
}
