import { InputError } from '@modbuild/contract'
import { RawFile } from '../binary/raw-file.ts'
import type { TextOptions } from '../options.ts'
import { MAX_LABELS, UNUSUAL } from '../unusual.ts'
import { type FastPath, keepsAscii } from './one-pass.ts'
import { TextBuffer } from './text-buffer.ts'

/** A label is usually met at no more than a few depths. */
const HEADS_PER_LABEL = 4
const REMEMBERED_FLOATS = 1 << 16

/**
 * This is what the one-pass printers share. A field's head, its text up to the value, is the same wherever its label,
 * type and depth are, so it is spelled out once and copied from there afterwards.
 */
export abstract class Printer {
  protected readonly out: TextBuffer = new TextBuffer()
  protected file!: RawFile
  protected options!: TextOptions
  /** Each slot takes three numbers: a key made of the type and the indentation, the head's start, and its size. */
  readonly #heads = new Int32Array(MAX_LABELS * HEADS_PER_LABEL * 3)
  /** Keeps the text of floats by their bits. Working one out costs as much as printing thirty other fields. */
  readonly #floats = new Map<number, string>()

  print(bytes: Uint8Array, options: TextOptions): Buffer {
    if (options.nasherDecimals !== this.options?.nasherDecimals) this.#floats.clear()
    this.file = new RawFile(bytes)
    this.options = options
    this.out.reset()
    this.#heads.fill(0, 0, this.file.labels.length * HEADS_PER_LABEL * 3)
    this.printFile()
    return this.out.toBuffer()
  }

  protected abstract printFile(): void
  protected abstract spellHead(label: string, type: number, indent: number): void
  protected abstract spellFloat(value: number): string

  protected head(label: number, type: number, indent: number): void {
    const { out } = this
    const heads = this.#heads
    const slot = slotOf(label, indent)
    const key = indent * 32 + type
    if (heads[slot] === key) {
      out.repeat(heads[slot + 1], heads[slot + 2])
      return
    }
    const start = out.length
    this.spellHead(this.file.labels[label], type, indent)
    heads[slot] = key
    heads[slot + 1] = start
    heads[slot + 2] = out.length - start
  }

  /** Undoes a field that was begun at `start`, so that it can be printed from the tree. */
  protected takeBack(start: number, label: number, indent: number): void {
    const slot = slotOf(label, indent)
    if (this.#heads[slot + 1] === start) this.#heads[slot] = 0
    this.out.length = start
  }

  /** Says whether it printed: a NaN is left to the tree, which keeps its bits. */
  protected float(field: number): boolean {
    const { view } = this.file
    const bits = view.getInt32(field + 8, true)
    let text = this.#floats.get(bits)
    if (text === undefined) {
      const value = view.getFloat32(field + 8, true)
      if (Number.isNaN(value)) return false
      if (this.#floats.size === REMEMBERED_FLOATS) this.#floats.clear()
      text = this.spellFloat(value)
      this.#floats.set(bits, text)
    }
    this.out.ascii(text)
    return true
  }

  /** Says whether the string at `at` was plain enough to be copied. */
  protected string(at: number, width: 1 | 4, isPlain: Uint8Array): boolean {
    const size = this.file.stringSize(at, width)
    return this.out.copyPlain(this.file.bytes, this.file.stringStart, size, isPlain)
  }
}

function slotOf(label: number, indent: number): number {
  return (label * HEADS_PER_LABEL + ((indent >> 2) & (HEADS_PER_LABEL - 1))) * 3
}

/** Faults are left to the tree's reader and writer, which can say where they are. */
export function onePassPrinter(create: () => Printer): FastPath {
  let printer: Printer | undefined
  return (bytes: Uint8Array, options: TextOptions): Buffer | undefined => {
    if (!keepsAscii(options.encoding)) return undefined
    printer ??= create()
    try {
      return printer.print(bytes, options)
    } catch (error) {
      if (error === UNUSUAL || error instanceof InputError) return undefined
      throw error
    }
  }
}
