import type { Dice } from './dice.ts'

export interface Variable {
  readonly name: string
  /** The type is spelt as in a script. */
  readonly type: string
}

export interface Routine extends Variable {
  readonly parameters: readonly string[]
  readonly required: number
}

/** What is declared at one point of a program. */
export interface Names {
  readonly variables: Variable[]
  readonly constants: Variable[]
  readonly functions: Routine[]
  readonly structs: Map<string, readonly Variable[]>
}

function engine(type: string, name: string, required: number, ...parameters: string[]): Routine {
  return { type, name, required, parameters }
}

/** All of these are in the built-in API too, so the programs also compile without a game. */
export const ENGINE_FUNCTIONS: readonly Routine[] = [
  engine('int', 'd6', 0, 'int'),
  engine('int', 'GetLocalInt', 2, 'object', 'string'),
  engine('int', 'FindSubString', 2, 'string', 'string', 'int'),
  engine('float', 'IntToFloat', 1, 'int'),
  engine('string', 'FloatToString', 1, 'float', 'int', 'int'),
  engine('object', 'GetObjectByTag', 1, 'string', 'int'),
  engine('vector', 'Vector', 0, 'float', 'float', 'float'),
  engine('effect', 'EffectVisualEffect', 1, 'int', 'int', 'float', 'vector', 'vector'),
  engine('location', 'GetLocation', 1, 'object'),
  engine('void', 'PrintInteger', 1, 'int'),
  engine('void', 'ApplyEffectToObject', 3, 'int', 'effect', 'object', 'float'),
  engine('void', 'DelayCommand', 2, 'float', 'action'),
  engine('void', 'AssignCommand', 2, 'object', 'action'),
]

const INT_OPERATORS = ['+', '-', '*', '&', '|', '^', '<<', '>>', '>>>', '&&', '||', '==', '!=', '<', '>', '<=', '>=']
const COMPARISONS = ['==', '!=', '<', '>', '<=', '>=']
const TEXT_PIECES = ['a', 'Z', ' ', '\\n', '\\"', '\\\\', '\\x41', '\\xfe', '\\t', 'é', '<cÿ\x01\x80>', '//', '/*', "'"]

/** Writes well-typed expressions. It keeps clear of the two things that the official compiler gets wrong. */
export class Expressions {
  readonly #dice: Dice
  readonly #names: Names

  constructor(dice: Dice, names: Names) {
    this.#dice = dice
    this.#names = names
  }

  /** What may stand as a default. `undefined` for a type that has no literals. */
  literal(type: string): string | undefined {
    const dice = this.#dice
    const digits = (most: number): string => dice.some(1, most, () => dice.below(10)).join('')
    const text = (): string => dice.some(0, dice.chance(10) ? 30 : 4, () => dice.pick(TEXT_PIECES)).join('')
    const named = this.#names.constants.filter((constant) => constant.type === type)
    if (named.length > 0 && dice.chance(25)) return dice.pick(named).name
    const forms: Record<string, (() => string)[]> = {
      int: [
        () => dice.pick(['0', '1', '2', 'TRUE', 'FALSE', '2147483647', '2147483648']),
        () => digits(dice.pick([1, 2, 12])),
        () =>
          dice.pick([
            `0x${dice.below(2 ** 32).toString(16)}`,
            `0b${dice.below(99).toString(2)}`,
            '0o17',
            `h"${text()}"`,
          ]),
      ],
      float: [
        () => dice.pick(['0.0', '1.0', '2.', '.5', '3f', '0.1f']),
        () => `${digits(dice.pick([1, 3, 14]))}.${digits(dice.pick([1, 3, 14]))}`,
      ],
      string: [() => `"${text()}"`, () => dice.pick(['""', '"a"', 'r"a\\n""b"', 'R"two\nlines"'])],
      object: [() => dice.pick(['OBJECT_SELF', 'OBJECT_INVALID'])],
      location: [() => 'LOCATION_INVALID'],
      json: [() => `JSON_${dice.pick(['NULL', 'TRUE', 'FALSE', 'OBJECT', 'ARRAY', 'STRING'])}`],
      vector: [() => `[${dice.some(0, 3, () => this.literal('float')).join(', ')}]`],
    }
    return forms[type] && dice.pick(forms[type])()
  }

  /** Folds to a constant at any level of optimisation. */
  constant(type: string, depth: number): string {
    const dice = this.#dice
    if (depth === 0 || dice.chance(40)) return this.literal(type) as string
    const operand = (): string => this.constant(type, depth - 1)
    if (type === 'string') return `${operand()} + ${operand()}`
    if (dice.chance(25)) return `(${dice.pick(type === 'int' ? ['-', '~', '!'] : ['-'])}(${operand()}))`
    const operators = type === 'int' ? INT_OPERATORS.filter((operator) => operator !== '>>>') : ['+', '-', '*', '/']
    return `(${operand()} ${dice.pick(operators)} ${operand()})`
  }

  /** A variable, or a field of one. */
  place(type: string): string | undefined {
    const visible = new Map(this.#names.variables.map((variable) => [variable.name, variable]))
    const expand = (variable: Variable): Variable[] => [
      variable,
      ...this.#fields(variable.type).flatMap((field) => expand({ ...field, name: `${variable.name}.${field.name}` })),
    ]
    const places = [...visible.values()].flatMap(expand).filter((place) => place.type === type)
    return places.length > 0 ? this.#dice.pick(places).name : undefined
  }

  call(type: string, depth: number): string | undefined {
    const candidates = this.#names.functions.filter(
      (routine) => routine.type === type && (depth > 0 || !routine.parameters.includes('action')),
    )
    if (candidates.length === 0) return undefined
    const { name, parameters, required } = this.#dice.pick(candidates)
    const args = this.#dice.some(required, parameters.length, (index) =>
      parameters[index] === 'action' ? this.call('void', depth - 1) : this.value(parameters[index], depth - 1),
    )
    return `${name}(${args.join(', ')})`
  }

  assignment(type: string, depth: number): string | undefined {
    const place = this.place(type)
    const compound: Record<string, string[]> = {
      int: ['+=', '-=', '*=', '&=', '|=', '^=', '<<=', '>>=', '>>>=', '/=', '%='],
      float: ['+=', '-=', '*=', '/='],
      string: ['+='],
      vector: ['+=', '-='],
    }
    const operator = this.#dice.chance(60) ? '=' : this.#dice.pick(compound[type] ?? ['='])
    return place && `${place} ${operator} ${this.value(type, depth - 1)}`
  }

  value(type: string, depth: number): string {
    const compound = depth > 0 && this.#dice.chance(70) ? this.#compound(type, depth) : undefined
    const leaves = [() => this.place(type), () => this.literal(type)]
    if (this.#dice.chance(50)) leaves.reverse()
    // Each struct has a global of its type, so only an effect can be left.
    return compound ?? leaves[0]() ?? leaves[1]() ?? 'EffectVisualEffect(1)'
  }

  #fields(type: string): readonly Variable[] {
    if (type === 'vector') return ['x', 'y', 'z'].map((name) => ({ name, type: 'float' }))
    return this.#names.structs.get(type) ?? []
  }

  #compound(type: string, depth: number): string | undefined {
    const dice = this.#dice
    const of = (inner: string): string => this.value(inner, depth - 1)
    const bracketed = (text: string | undefined): string | undefined => text && `(${text})`
    const types = ['int', 'float', 'string', 'object', 'vector', 'effect', 'json', ...this.#names.structs.keys()]
    const field = (): string | undefined => {
      const owner = dice.pick(types)
      const match = this.#fields(owner).find((candidate) => candidate.type === type)
      return match && `(${of(owner)}).${match.name}`
    }
    const step = (): string | undefined => {
      const [place, operator] = [this.place('int'), dice.pick(['++', '--'])]
      return place && (dice.chance(50) ? `(${operator}${place})` : `${place}${operator}`)
    }
    const equality = (): string => {
      const other = dice.pick(types)
      return `((${of(other)}) ${dice.pick(['==', '!='])} (${of(other)}))`
    }
    const arithmetic = (a: string, b: string): string => `(${of(a)}) ${dice.pick(['+', '-', '*', '/'])} (${of(b)})`
    const special: Record<string, (() => string | undefined)[]> = {
      int: [
        // Without brackets, so that precedence is put to the test.
        () => `${of('int')} ${dice.pick(INT_OPERATORS)} ${of('int')}`,
        () => `${of('int')} ${dice.pick(INT_OPERATORS)} ${of('int')}`,
        () => `${of('int')} ${dice.pick(['/', '%'])} ${this.place('int') ?? 2 + dice.below(9)}`,
        () => `${dice.pick(['-', '~', '!', '!!', '-!', '+'])}(${of('int')})`,
        () => `((${of('float')}) ${dice.pick(COMPARISONS)} (${of('float')}))`,
        () => '__LINE__',
        equality,
        step,
      ],
      float: [
        () => arithmetic('float', 'float'),
        () => arithmetic('int', 'float'),
        () => arithmetic('float', 'int'),
        () => `-(${of('float')})`,
      ],
      string: [() => `${of('string')} + ${of('string')}`, () => dice.pick(['__FUNCTION__', '__FILE__'])],
      vector: [
        () => `${of('vector')} ${dice.pick(['+', '-'])} ${of('vector')}`,
        () => `(${of('vector')}) ${dice.pick(['*', '/'])} (${of('float')})`,
        () => `(${of('float')}) * (${of('vector')})`,
      ],
    }
    return dice.pick([
      ...(special[type] ?? []),
      () => this.call(type, depth),
      () => bracketed(this.assignment(type, depth)),
      () => `(${of('int')} ? ${of(type)} : ${dice.chance(30) ? `${of('int')} ? ${of(type)} : ` : ''}${of(type)})`,
      field,
    ])()
  }
}
