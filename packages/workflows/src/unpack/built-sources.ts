import {
  type Format,
  type FormatContext,
  fileNameOf,
  findConverter,
  isInputFault,
  unlessFaulty,
} from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { parseGffName, sameValues, textOptions } from '@modbuild/gff'
import type { BuiltSource, Source, TargetView } from '@modbuild/workspace'
import { lockedNumber } from '../named-numbers.ts'
import type { Item, Outcome } from './job.ts'
import { withLineEndsOf } from './line-ends.ts'
import { isPlainSource, suffixOf } from './placement.ts'
import { failure, type Reconciler, type Revision } from './reconcile.ts'

/** Sources that only their task can read: tables, a plugin's own forms, and GFF that uses names or has errors. */
export class BuiltSources {
  readonly #view: TargetView
  readonly #reconciler: Reconciler
  readonly #formats: readonly Format[]
  readonly #options: FormatContext

  constructor(
    view: TargetView,
    reconciler: Reconciler,
    formats: readonly Format[],
    options: Omit<FormatContext, 'warn'>,
  ) {
    this.#view = view
    this.#reconciler = reconciler
    this.#formats = formats
    this.#options = { ...options, warn: (): void => {} }
  }

  async reconcile(item: Item): Promise<Outcome> {
    const reconciler = this.#reconciler
    try {
      const resource = readLocation(item.from, item.name)
      const source = reconciler.files.read(item.path)
      const known = source && reconciler.agreed(item, resource, source)
      if (known) return known
      if (source) {
        const revised = (await this.#revise(item, resource, source)) ?? 'derived'
        const { bytes = revised, diagnostic } = await this.#withNotes(item, resource, source, revised)
        const outcome = reconciler.settle(item, resource, source, bytes)
        return outcome.status === 'updated' && diagnostic ? { ...outcome, diagnostic } : outcome
      }
      const text = await this.#printExactly(item, resource)
      if (text) return reconciler.settle(item, resource, undefined, text)
      return reconciler.reconcile({ ...item, path: item.path.slice(0, item.path.lastIndexOf('.')) })
    } catch (error) {
      return failure(item, error)
    }
  }

  /** Gives what a source would be if it held this resource, and nothing if it cannot be written from one. */
  async asSource(item: Item, resource: Buffer, source: Buffer, isPlain: boolean): Promise<Buffer | undefined> {
    const plain = isPlain ? this.#reconciler.revise(item, resource, source) : 'undecided'
    const revised = plain === 'undecided' ? await this.#revise(item, resource, source) : plain
    return revised === 'unchanged' ? source : typeof revised === 'string' ? undefined : revised
  }

  async #revise(item: Item, resource: Buffer, text: Buffer): Promise<Revision | undefined> {
    if (text.equals(resource)) return 'unchanged'
    const source: Source | undefined = this.#view.scope.sources.get(item.name)
    const { bytes: built, isComposite }: Partial<BuiltSource> = source ? await this.#view.build(source) : {}
    if (built?.equals(resource)) return 'unchanged'
    if (parseGffName(item.name) && (!source || isPlainSource(source))) {
      if (!built) return isComposite ? 'derived' : this.#reconciler.print(item.name, item.path, resource, text)
      // It builds, though not by itself.
      return this.#reconciler.revise(item, resource, text, {
        built,
        numberOf: (reference) => lockedNumber(this.#view, reference) ?? 0,
      })
    }
    if (built && (await this.#sameValues(item, built, resource))) return 'unchanged'
    const mayBePatch = !built && suffixOf(item.name, item.path) === undefined
    if (isComposite || (source?.gathered?.length ?? 1) > 1 || mayBePatch) return 'derived'
    // Only a source that `convert` reads as the build does is all in its resource.
    const alone = await this.#attempt(fileNameOf(item.path), item.name, text)
    if (built && !(alone && (await this.#sameValues(item, alone, built)))) return 'derived'
    const printed = await this.#printExactly(item, resource, text)
    const isText = fileNameOf(item.path) !== item.name || item.name.endsWith('.2da')
    return printed && isText ? withLineEndsOf(text, printed) : printed
  }

  /** The new text with the notes of the old one, and a warning about those that it cannot keep. */
  async #withNotes(
    item: Item,
    resource: Buffer,
    source: Buffer,
    revised: Revision,
  ): Promise<Pick<Outcome, 'diagnostic'> & { bytes?: Buffer }> {
    const fileName = fileNameOf(item.path)
    const format = this.#formats.find((each) => each.hasName(fileName))
    if (typeof revised === 'string' || fileName === item.name || !format?.keepNotes) return {}
    const kept = await unlessRefused(async () => format.keepNotes?.(source, revised, fileName, this.#options))
    const bytes = kept && withLineEndsOf(source, Buffer.from(kept.bytes))
    const back = bytes && (await this.#attempt(fileName, item.name, bytes))
    const isExact = back !== undefined && (await this.#sameValues(item, back, resource))
    const lost = kept && isExact ? kept.lost : ['the titles, comments and notes']
    const message = `This file was written anew, without ${lost.join(', and without ')}.`
    const diagnostic = { severity: 'warning', code: 'unpack/notes-lost', message, file: item.path } as const
    return { bytes: isExact ? bytes : undefined, diagnostic: lost.length > 0 ? diagnostic : undefined }
  }

  /** Two resources are the same if they print the same, in the source's form or in one that every table has. */
  async #sameValues({ name, path }: Item, a: Buffer, b: Buffer): Promise<boolean> {
    if (a.equals(b)) return true
    if (parseGffName(name)) return unlessFaulty(() => sameValues(a, b, textOptions(this.#options))) === true
    for (const form of [`${name}.yaml`, `${name}.csv`, `${name}.xml`, fileNameOf(path)]) {
      const [left, right] = [await this.#attempt(name, form, a), await this.#attempt(name, form, b)]
      if (left && right) return left.equals(right)
    }
    return false
  }

  /** Prints the resource in the source's form, unless that would not read back as the resource. */
  async #printExactly(item: Item, resource: Buffer, source?: Buffer): Promise<Buffer | undefined> {
    const fileName = fileNameOf(item.path)
    const text = await this.#attempt(item.name, fileName, resource)
    const back = text && (await this.#attempt(fileName, item.name, text))
    if (!back || !(await this.#sameValues(item, back, resource))) return undefined
    // The tools that a lenient project comes from write a talk table on one line.
    // A source with several shows that its author has asked for them.
    const isOneLine = this.#options.lenient && fileName.endsWith('.tlk.json') && !source?.subarray(0, -1).includes(0x0a)
    return isOneLine ? Buffer.from(text.toString().replace(/\n *(?:("\w+":) )?/g, '$1')) : text
  }

  async #attempt(from: string, to: string, bytes: Buffer): Promise<Buffer | undefined> {
    if (from === to) return bytes
    const converter = findConverter(this.#formats, from, to)
    if (typeof converter !== 'function') return undefined
    return unlessRefused(async () => Buffer.from(await converter(bytes, this.#options)))
  }
}

export function unlessRefused<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  return work().catch((error: unknown): undefined => {
    if (!isInputFault(error)) throw error
  })
}
