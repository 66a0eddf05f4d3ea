import { hashOf } from '@modbuild/contract'
import type { FunctionDeclaration } from '../syntax/ast.ts'
import type { Unit } from '../unit.ts'

/** An outline hashes an include's tokens. Comments, spacing and lines play no part, unless `__LINE__` shows them. */
export interface Outline {
  /** This is the hash of everything outside function bodies. */
  readonly surface: string
  /** Each function body has a hash, under its name from {@link partNamesOf}. */
  readonly parts: Readonly<Record<string, string>>
}

const LINE = '__LINE__'

const partNames = new WeakMap<Unit, Map<FunctionDeclaration, string>>()

/** Names each body by its index in its file. That is short, and stays the same for as long as the surface does. */
export function partNamesOf(unit: Unit): ReadonlyMap<FunctionDeclaration, string> {
  const names =
    partNames.get(unit) ?? new Map(unit.functions.filter(({ body }) => body).map((node, index) => [node, `${index}`]))
  partNames.set(unit, names)
  return names
}

/** Gathers tokens, each followed by a NUL, which no token holds. */
class TokenText {
  readonly #bytes: Buffer
  #length = 0

  constructor(sourceSize: number) {
    this.#bytes = Buffer.allocUnsafe(sourceSize * 2 + 16)
  }

  add(source: Buffer, start: number, end: number): void {
    const bytes = this.#bytes
    let length = this.#length
    for (let at = start; at < end; at++) bytes[length++] = source[at]
    bytes[length++] = 0
    this.#length = length
  }

  takeDigest(): string {
    const digest = hashOf(this.#bytes.subarray(0, this.#length))
    this.#length = 0
    return digest
  }
}

export function outlineOf(unit: Unit): Outline {
  const { bytes, tree } = unit
  // Whether a file is well formed can turn on spacing, and a broken one has no reliable bodies.
  if (tree.problems.some(({ severity }) => severity === 'error')) return { surface: hashOf(bytes), parts: {} }
  const bodies = unit.functions.flatMap(({ body }) => body ?? [])
  const [surface, body] = [new TokenText(bytes.length), new TokenText(bytes.length)]
  const parts: Record<string, string> = {}
  const { tokens } = tree.tokens.length > 0 ? tree : unit.parse()
  let index = 0
  for (let i = 0; i < tokens.length; i += 2) {
    const start = tokens[i]
    const end = tokens[i + 1]
    const isInBody = index < bodies.length && start > bodies[index].start
    const text = isInBody ? body : surface
    if (end - start === LINE.length && bytes[start] === 95 && bytes.toString('latin1', start, end) === LINE) {
      const line = Buffer.from(`@${unit.lineOf(start)}`)
      text.add(line, 0, line.length)
    } else text.add(bytes, start, end)
    if (isInBody && end >= bodies[index].end) parts[index++] = body.takeDigest().slice(0, 16)
  }
  // Each script repeats this warning, so it must be rebuilt when the warning moves or changes.
  const warning = tree.problems.find(({ code }) => code === 'encoding')
  const digest = surface.takeDigest()
  return { surface: warning ? hashOf(JSON.stringify([digest, warning, unit.position(warning)])) : digest, parts }
}
