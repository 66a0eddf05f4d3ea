import { Compiler, expand, starterApi, Unit } from '@modbuild/nwscript'
import { readEngineInterface, Script, VirtualMachine } from '@modbuild/nwscript/vm'
import { median } from './measure.ts'
import { duration, type Row, type Scenario, type Setting } from './scenario.ts'

interface Workload {
  readonly name: string
  /** Defines `int Work(int n)`. */
  readonly script: string
  /** The same, as one would write it in JavaScript. */
  native(n: number): number
  readonly n: number
}

function fibonacci(n: number): number {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2)
}

const WORKLOADS: readonly Workload[] = [
  {
    name: 'loops',
    n: 1500,
    script: `int Work(int n) { int i, j, sum;
      for (i = 0; i < n; i++) for (j = 0; j < n; j++) { if ((i ^ j) % 3 == 0) sum += i * j; else sum -= j; }
      return sum; }`,
    native(n: number): number {
      let sum = 0
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) sum = ((i ^ j) % 3 === 0 ? sum + i * j : sum - j) | 0
      return sum
    },
  },
  {
    name: 'calls',
    n: 30,
    script: 'int Work(int n) { return n < 2 ? n : Work(n - 1) + Work(n - 2); }',
    native: fibonacci,
  },
  {
    name: 'strings',
    n: 4000,
    script: `int Work(int n) { int i, j, commas;
      for (i = 0; i < n; i++) { string list;
        for (j = 0; j < 50; j++) list += IntToString(i + j) + ",";
        for (j = 0; j < GetStringLength(list); j++) if (GetSubString(list, j, 1) == ",") commas++; }
      return commas; }`,
    native(n: number): number {
      let commas = 0
      for (let i = 0; i < n; i++) {
        let list = ''
        for (let j = 0; j < 50; j++) list += `${i + j},`
        for (let j = 0; j < list.length; j++) if (list.slice(j, j + 1) === ',') commas++
      }
      return commas
    },
  },
]

const actions = {
  IntToString: (_: unknown, value: number): string => String(value),
  GetStringLength: (_: unknown, text: string): number => text.length,
  GetSubString: (_: unknown, text: string, start: number, count: number): string => text.slice(start, start + count),
}

/** The median CPU time, after two runs that let the JavaScript engine warm up. */
function cpuSeconds(work: () => number, expected: number, runs: number): number {
  const times = Array.from({ length: runs + 2 }, (): number => {
    const before = process.cpuUsage()
    if (work() !== expected) throw new Error('The three ways to run the program disagree.')
    const { user, system } = process.cpuUsage(before)
    return (user + system) / 1e6
  })
  return median(times.slice(2))
}

export const machine: Scenario = {
  name: 'machine',
  *run({ runs }: Pick<Setting, 'runs'>): Iterable<Row> {
    const compiler = new Compiler({ optimize: 3, debug: false, ...starterApi() })
    const api = readEngineInterface()
    for (const { name, script: source, native, n } of WORKLOADS) {
      const unit = new Unit(name, Buffer.from(`${source} int StartingConditional() { return Work(${n}); }`), {
        encoding: 'windows-1252',
      })
      const script = new Script(name, compiler.compile(expand(unit, name, () => undefined)).ncs as Buffer)
      const expected = native(n)
      const [translated, interpreted] = (['always', 'never'] as const).map((translate) => {
        const vm = new VirtualMachine({ api, actions, translate, limits: { instructions: 1e9 } })
        return cpuSeconds(() => vm.run(script), expected, runs)
      })
      const byHand = cpuSeconds(() => native(n), expected, runs)
      yield {
        work: `bytecode: ${name}`,
        ours: `translated ${duration(translated)}`,
        peer: `interpreted ${duration(interpreted)}, JavaScript ${duration(byHand)}`,
        result: `${(interpreted / translated).toFixed(0)}× the interpreter, ${(translated / byHand).toFixed(1)}× JavaScript's time`,
      }
    }
  },
}
