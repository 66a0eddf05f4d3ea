import { Dice } from './dice.ts'
import { ENGINE_FUNCTIONS, Expressions, type Names, type Routine } from './expressions.ts'

/** The keys are names without `.nss`. The text has one byte in each character. */
export interface GeneratedProgram {
  readonly script: string
  readonly files: ReadonlyMap<string, string>
}

interface Place {
  readonly returns: string
  readonly canBreak: boolean
  readonly canContinue: boolean
}

/** A well-typed script and its include, the same for the same seed. */
export function generateProgram(seed: number): GeneratedProgram {
  const writer = new ProgramWriter(new Dice(seed))
  const [script, include] = [`p${seed}`, `i${seed}`]
  const files = new Map([[include, `// Seed ${seed}\n${writer.declarations()}`]])
  files.set(script, `#include "${include}"\n${writer.declarations()}${writer.entryPoint()}`)
  return { script, files }
}

/** A generated script with one token dropped, doubled, swapped or replaced: most often no longer a valid one. */
export function damageProgram(seed: number): GeneratedProgram {
  const { script, files } = generateProgram(seed)
  const dice = new Dice(~seed)
  const tokens = (files.get(script) as string).match(
    /[rRh]?"(?:\\.|""|[^"])*"|[\w.]+|[-+<>=&|!*/%^]+|\s+|./gs,
  ) as string[]
  const spots = tokens.flatMap((token, index) => (index > 2 && token.trim() ? index : []))
  const [at, other] = [dice.pick(spots), tokens[dice.pick(spots)]]
  tokens[at] = dice.pick(['', `${tokens[at]} ${tokens[at]}`, other, other, `${other} ${tokens[at]}`])
  return { script, files: new Map([...files, [script, tokens.join('')]]) }
}

class ProgramWriter {
  readonly #dice: Dice
  readonly #names: Names = { variables: [], constants: [], functions: [...ENGINE_FUNCTIONS], structs: new Map() }
  readonly #values: Expressions
  #count = 0

  constructor(dice: Dice) {
    this.#dice = dice
    this.#values = new Expressions(dice, this.#names)
  }

  declarations(): string {
    const bodies: (() => string)[] = []
    const kinds = [
      this.#struct,
      this.#constant,
      this.#constant,
      this.#global,
      this.#function,
      this.#function,
      this.#function,
    ]
    const first = this.#dice.some(0, 6, () => this.#dice.pick(kinds).call(this, bodies))
    return [...first, ...bodies.reverse().map((write) => write()), ''].join('\n')
  }

  entryPoint(): string {
    const [type, name] = this.#dice.chance(70) ? ['void', 'main'] : ['int', 'StartingConditional']
    return `${type} ${name}()\n${this.#body(type)}\n`
  }

  #name(prefix: string): string {
    return `${prefix}${this.#count++}`
  }

  #type(): string {
    const plain = ['int', 'int', 'int', 'float', 'string', 'object', 'vector', 'effect', 'location', 'json']
    return this.#dice.pick([...plain, ...this.#names.structs.keys()])
  }

  #struct(): string {
    const type = `struct ${this.#name('S')}`
    const fields = this.#dice.some(1, 3, () => ({ type: this.#type(), name: this.#name('m') }))
    const name = this.#name('g')
    this.#names.structs.set(type, fields)
    this.#names.variables.push({ type, name })
    return `${type} { ${fields.map((field) => `${field.type} ${field.name};`).join(' ')} };\n${type} ${name};`
  }

  #constant(): string {
    const [type, name] = [this.#dice.pick(['int', 'float', 'string']), this.#name('C')]
    const text = `const ${type} ${name} = ${this.#values.constant(type, 2)};`
    this.#names.constants.push({ type, name })
    return text
  }

  #global(): string {
    return this.#variables('g')
  }

  #variables(prefix: string, shadowed?: string): string {
    const type = this.#type()
    const declarators = this.#dice.some(1, 2, (index) => {
      const name = (index === 0 && shadowed) || this.#name(prefix)
      this.#names.variables.push({ type, name })
      return this.#dice.chance(60) ? `${name} = ${this.#values.value(type, this.#dice.below(3))}` : name
    })
    return `${type} ${declarators.join(', ')};`
  }

  /** Sometimes only a prototype, whose body is added to `bodies`. */
  #function(bodies: (() => string)[]): string {
    const dice = this.#dice
    const type = dice.chance(40) ? 'void' : this.#type()
    const parameters = dice.some(0, 4, () => ({ type: this.#type(), name: this.#name('p'), fallback: '' }))
    let required = parameters.length
    for (const parameter of parameters.toReversed()) {
      const literal = dice.chance(60) && this.#values.literal(parameter.type)
      if (!literal) break
      parameter.fallback = ` = ${/^(int|float)$/.test(parameter.type) && dice.chance(30) ? '-' : ''}${literal}`
      required--
    }
    const routine: Routine = { type, name: this.#name('f'), parameters: parameters.map((p) => p.type), required }
    this.#names.functions.push(routine)
    const head = `${type} ${routine.name}(${parameters.map((p) => `${p.type} ${p.name}${p.fallback}`).join(', ')})`
    const define = (): string =>
      this.#scoped(() => {
        this.#names.variables.push(...parameters)
        return `${head}\n${this.#body(type)}`
      })
    if (dice.chance(60)) return define()
    bodies.push(define)
    return `${head};`
  }

  #scoped(write: () => string): string {
    const { length } = this.#names.variables
    const text = write()
    this.#names.variables.length = length
    return text
  }

  #body(returns: string): string {
    const place = { returns, canBreak: false, canContinue: false }
    return this.#block(place, 3, () => (returns === 'void' ? '' : this.#return(place)))
  }

  #return({ returns }: Place): string {
    return returns === 'void' ? 'return;' : `return ${this.#values.value(returns, 2)};`
  }

  #block(place: Place, depth: number, last: () => string = (): string => ''): string {
    return this.#scoped(() => {
      const outer = this.#names.variables.filter(({ name }) => name.startsWith('v'))
      const lines = this.#dice.some(0, 2 + depth, (index) => {
        if (!this.#dice.chance(30)) return this.#statement(place, depth)
        const shadows = index === 0 && outer.length > 0 && this.#dice.chance(30)
        return this.#variables('v', shadows ? this.#dice.pick(outer).name : undefined)
      })
      return ['{', ...lines, last(), '}'].join('\n')
    })
  }

  #statement(place: Place, depth: number): string {
    const dice = this.#dice
    const values = this.#values
    const simple = [
      () => `${values.assignment(this.#type(), dice.below(4)) ?? 1};`,
      () => `${values.assignment('int', 1) ?? 1};`,
      () => `${values.call('void', 3)};`,
      () => `${values.value(this.#type(), 3)};`,
      () => dice.pick([place.canBreak && 'break;', place.canContinue && 'continue;']) || this.#return(place),
    ]
    if (depth === 0 || dice.chance(55)) return dice.pick(simple)()
    const test = (): string => values.value('int', dice.below(3))
    const clause = (): string => (dice.chance(25) ? '' : (values.assignment('int', 1) ?? test()))
    const inner = (within: Place): string =>
      dice.chance(65) ? this.#block(within, depth - 1) : this.#statement(within, depth - 1)
    const loop = { ...place, canBreak: true, canContinue: true }
    return dice.pick([
      () => dice.some(1, 3, () => `if (${test()})\n${inner(place)}`).join('\nelse '),
      () => `if (${test()})\n${inner(place)}\nelse\n${inner(place)}`,
      () => `while (${test()})\n${inner(loop)}`,
      () => `for (${clause()}; ${dice.chance(20) ? '' : test()}; ${clause()})\n${inner(loop)}`,
      // The call keeps the loop's start apart from a declaration before it.
      () => `do {\nd6();\n${inner(loop)}\n}\nwhile (${test()});`,
      () => this.#switch({ ...place, canBreak: true }, depth),
      () => this.#block(place, depth - 1),
    ])()
  }

  #switch(place: Place, depth: number): string {
    const dice = this.#dice
    const value = this.#values.value('int', 2)
    const fallback = dice.below(6)
    const arms = dice.some(0, 4, (index) => {
      const label = dice.pick([`${index}`, `-${index + 1}`, `${index} + 10`, `"text${index}"`])
      const body = dice.some(0, 2, () => this.#statement(place, depth - 1))
      return [index === fallback ? 'default:' : `case ${label}:`, ...body, dice.chance(60) ? 'break;' : ''].join('\n')
    })
    return `switch (${value})\n{\n${arms.join('\n')}\n}`
  }
}
