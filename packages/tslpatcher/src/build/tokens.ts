import type { DiagnosticList, Place } from '@modbuild/contract'
import { kindOfName, type NamedNumbers, type NameReference, STRING_SPACE } from '@modbuild/games'
import { constantName } from '@modbuild/twoda'

interface Name extends NameReference {
  /** This is its number in the lock file. */
  readonly number: number
  /** Without a token, it has that number on every machine. */
  token?: string
}

/** Knows what stands for each named row and string in an installer. */
export class Tokens {
  readonly #findings: DiagnosticList
  readonly #names = new Map<string, Name>()
  readonly #constants = new Map<string, Name>()
  readonly #used = new Set<string>()
  #strings = 0
  /** TSLPatcher counts the tokens of rows from 1, and those of strings from 0. */
  #rows = 1

  constructor(findings: DiagnosticList) {
    this.#findings = findings
  }

  /** Takes note of names that the target's own sources define. */
  learn({ space, names }: NamedNumbers): void {
    for (const { name, number } of names) {
      const known = { space, name, number }
      this.#names.set(`${space}:${name}`, known)
      this.#constants.set(constantName(space, name), known)
    }
  }

  numberOf({ space, name }: NameReference): number | undefined {
    return this.#names.get(`${space}:${name}`)?.number
  }

  /** Leaves a name's number to the installer. It gives the token, or nothing if there is no such name. */
  assign({ space, name }: NameReference): string | undefined {
    const known = this.#names.get(`${space}:${name}`)
    if (known) known.token ??= space === STRING_SPACE ? `StrRef${this.#strings++}` : this.spare()
    return known?.token
  }

  /** Gives a token that no name has. */
  spare(): string {
    return `2DAMEMORY${this.#rows++}`
  }

  /** Gives a token, or nothing if the name's number is fixed. */
  use({ space, name }: NameReference, place: Place | undefined): string | undefined {
    return this.#use(this.#names.get(`${space}:${name}`), `The ${kindOfName(space)} "${name}"`, place)
  }

  /** Gives the text that stands for a constant in a script. */
  useConstant(constant: string, place: Place): string {
    const known = this.#constants.get(constant)
    const token = this.#use(known, constant, place)
    return token === undefined ? String(known?.number) : `#${token}#`
  }

  isUsed(token: string): boolean {
    return this.#used.has(token)
  }

  #use(known: Name | undefined, shown: string, place: Place | undefined): string | undefined {
    if (known?.token) this.#used.add(known.token)
    if (!known) {
      const message = `${shown} is not one of this installer's own, so its number in the player's game is not known`
      this.#findings.error(
        'installer/foreign-name',
        message,
        place,
        'Add the file that names it to the sources of this target.',
      )
    }
    return known?.token
  }
}
