import { type Encoding, getEncoding, tryEncode } from '@modbuild/io'
import {
  type ActionCall,
  type ActionHandler,
  type MachineOptions,
  type RunOptions,
  type Script,
  ScriptError,
  type Situation,
  type VirtualMachine,
} from '@modbuild/nwscript/vm'
import { fill, loadAreas } from './blueprints.ts'
import { Clock } from './clock.ts'
import { machineFor } from './dispatch.ts'
import { ModData } from './mod-data.ts'
import { type GameObject, NOWHERE, Objects } from './objects.ts'
import type { Scripts } from './scripts.ts'

export interface WorldCall extends Pick<ActionCall, 'self' | 'invalid'> {
  readonly world: World
}

export type Actions = Readonly<Record<string, ActionHandler<WorldCall>>>

export interface WorldOptions extends Pick<MachineOptions, 'limits' | 'trace' | 'coverage' | 'translate'> {
  /** These add to the built-in actions, or replace them. */
  readonly actions?: Actions
  readonly seed?: number
  /** Gets each line that a script prints, speaks or sends. Without it they are kept in {@link World.output}. */
  print?(line: string): void
  /** @internal The output then names each resource that was looked for in vain. */
  readonly notesMissing?: boolean
}

/** @internal Says why the running script runs. A delayed command has no cause. */
export interface Cause {
  readonly event?: number
  readonly isSpell?: boolean
}

const MODULE = 0

/** This is a small stand-in for the game. The same scripts and seed always give the same results. */
export class World {
  readonly machine: VirtualMachine
  readonly objects: Objects = new Objects()
  readonly output: string[] = []
  /** @internal */
  readonly clock: Clock = new Clock()
  /** @internal */
  readonly scripts: Scripts
  /** @internal */
  readonly data: ModData
  /** @internal */
  readonly encoding: Encoding
  /** @internal Says how far each `GetFirst…` and `GetNext…` pair has got. */
  readonly cursors: Map<string, number> = new Map()
  /** @internal The first map is for the next script, and the others are those of the running scripts. */
  readonly parameters: Map<string, string>[] = [new Map()]
  /** @internal The seed is the state of the dice. */
  seed: number
  /** @internal */
  cause: Cause = {}
  /** @internal These run once, when the running script has ended. */
  readonly afterScript: (() => void)[] = []
  /** @internal Scripts have compiled these, which hide the mod's own. */
  readonly compiled: Map<string, Script> = new Map()
  readonly #missing: Set<string> | undefined
  readonly #print: (line: string) => void
  #hasAreas = false

  /** @internal */
  constructor(scripts: Scripts, options: WorldOptions = {}) {
    this.scripts = scripts
    this.data = new ModData(scripts)
    this.encoding = getEncoding(scripts.encoding)
    this.seed = options.seed ?? 1
    this.#print = options.print ?? ((line: string): void => void this.output.push(line))
    this.#missing = options.notesMissing ? new Set() : undefined
    this.machine = machineFor(this, options)
    const module = this.objects.create({ tag: 'MODULE' })
    const [info] = this.data.gffs(['module.ifo'])
    if (info) fill(this, module, info)
  }

  get module(): number {
    return MODULE
  }

  /** Runs a script as the module, unless `self` is given, and gives a conditional's result. */
  run(script: string | Script, options: RunOptions = {}): number {
    const code = typeof script === 'string' ? this.load(script) : script
    if (!code) throw new ScriptError('vm/no-script', `There is no script named "${script}" that has an entry point.`)
    const given = this.parameters[0]
    this.parameters[0] = new Map()
    this.parameters.push(given)
    try {
      return this.machine.run(code, { self: MODULE, ...options })
    } finally {
      this.parameters.pop()
      if (this.machine.running.length === 0) this.#endScript()
    }
  }

  /** Moves the clock on, and runs the commands that fall due. Without `seconds`, until all that is queued has run. */
  advance(seconds: number = this.clock.timeToSettle): void {
    const { instructions: limit } = this.machine.limits
    const before = this.machine.instructions
    this.clock.advance(seconds, (): void => {
      if (this.machine.instructions - before <= limit) return
      throw new ScriptError('vm/too-many-instructions', `Delayed commands were stopped after ${limit} instructions.`)
    })
  }

  /** @internal */
  load(name: string): Script | undefined {
    return this.compiled.get(name.toLowerCase()) ?? this.scripts.load(name)
  }

  /** @internal The game goes on without a resource, and so does the world. But here the game data may only be incomplete. */
  noteMissing(resource: string): void {
    const name = resource.toLowerCase()
    if (!this.#missing || name.startsWith('.') || this.#missing.has(name)) return
    this.#missing.add(name)
    this.print(`(${name} is in neither the mod nor its game data)`)
  }

  /** @internal A command is dropped if its object is gone by then. */
  queue(seconds: number, situation: Situation, self: number): void {
    this.clock.after(seconds, () => this.resume(situation, self))
  }

  /** @internal */
  resume(situation: Situation, self: number): void {
    if (this.objects.get(self)) this.because({}, () => this.machine.resume(situation, self))
  }

  /** @internal Runs a script that the game would start by itself, even if a test is running around it. */
  because<Result>(cause: Cause, work: () => Result): Result {
    const outer = this.cause
    this.cause = cause
    try {
      return work()
    } finally {
      this.cause = outer
      this.#endScript()
    }
  }

  /** @internal */
  print(text: string): void {
    this.#print(this.decode(text))
  }

  /** Turns a script's string, which holds one byte in each character, into text. */
  decode(bytes: string): string {
    return /^[\0-\x7f]*$/.test(bytes) ? bytes : this.encoding.decode(Buffer.from(bytes, 'latin1'))
  }

  /** Turns text into a script's string. A character that the game's code page lacks becomes `?`. */
  encode(text: string): string {
    const encoded = (character: string): string => tryEncode(this.encoding, character)?.toString('latin1') ?? '?'
    return text.replace(/[^\0-\x7f]/gu, encoded)
  }

  /** @internal */
  createArea(resref: string): GameObject {
    const area = this.objects.create({ isArea: true, resref })
    area.location = { ...NOWHERE, area: area.id }
    return area
  }

  /** @internal Most tests never look for a placed object, and so need not read the areas or depend on them. */
  needAreas(): void {
    if (this.#hasAreas) return
    this.#hasAreas = true
    loadAreas(this)
    if (this.objects.having('isArea', true).length === 0) this.createArea('test_area').tag = 'TEST_AREA'
  }

  #endScript(): void {
    for (const work of this.afterScript.splice(0)) work()
  }
}
