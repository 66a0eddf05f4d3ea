import type { LineEntry } from '../codegen/generate-function.ts'
import { declarationsOf, type Expansion } from '../includes.ts'
import { HEADER_SIZE, Operands } from '../ncs/opcodes.ts'
import type { ConstantSymbol, FunctionSymbol } from '../semantics/symbols.ts'
import { INT, type Type, VECTOR, VOID } from '../semantics/types.ts'
import type { Unit } from '../unit.ts'
import type { Layout, Program } from './link.ts'

export interface DebugSubject {
  readonly program: Program
  readonly layout: Layout
  readonly script: Expansion
  readonly structs: readonly Type[]
  /** The symbols are in the order of the source. Constants are listed as functions without a body. */
  readonly declared: readonly (FunctionSymbol | ConstantSymbol)[]
}

const NOWHERE = -1

function hex(value: number): string {
  return (value >>> 0).toString(16).padStart(8, '0')
}

function decimal(value: number, width: number): string {
  return String(value).padStart(width, '0')
}

type PlacedLine = LineEntry & { readonly unit: Unit }

/** Gives a line for each declaration of variables, and one without code for each of a struct's fields. */
function globalLines(script: Expansion, layout: Layout): PlacedLine[] {
  const lines: PlacedLine[] = []
  let passed = 0
  for (const { unit, node } of declarationsOf(script)) {
    if (node.kind === 'function' || (node.kind === 'variables' && node.isConst)) continue
    const start = layout.globals[passed - 1]?.end ?? layout.loaderEnd
    if (node.kind === 'variables') passed += node.declarators.length
    const end = layout.globals[passed - 1]?.end ?? start
    for (const statement of node.kind === 'struct' ? node.fields : [node]) {
      const line = unit.lineOf(statement.start)
      if (lines.at(-1)?.unit !== unit || lines.at(-1)?.line !== line) lines.push({ unit, line, start, end })
    }
  }
  return lines
}

function functionLines(layout: Layout): PlacedLine[] {
  return layout.functions.flatMap(({ item: { unit, code }, start: base }) =>
    (code?.debug?.lines ?? []).map(({ line, start, end }) => ({ unit, line, start: base + start, end: base + end })),
  )
}

/** Writes an `.ndb` file, with which debuggers and the game's own error messages map code to source. */
export function writeNdb({ program, layout, script, structs: own, declared }: DebugSubject): Buffer {
  const structs = [VECTOR, ...own]
  const typeCode = (type: Type): string => {
    if (type.kind === 'engine') return `e${type.operands - Operands.Engine}`
    return type.kind === 'struct' ? `t${decimal(Math.max(0, structs.indexOf(type)), 4)}` : type.name[0]
  }
  const firstLines = globalLines(script, layout)
  const lines = [...firstLines, ...functionLines(layout)]
  const files = [...new Set([...firstLines, ...program.functions.groups.flat()].map(({ unit }) => unit))]

  const routine = (name: string, returns: Type, start: number, end: number, parameters: readonly Type[]): string =>
    [
      `f ${hex(start)} ${hex(end)} ${decimal(parameters.length, 3)} ${typeCode(returns)} ${name}`,
      ...parameters.map((type) => `fp ${typeCode(type)}`),
    ].join('\n')
  const placed = new Map(layout.functions.map((entry) => [entry.item.node.id.name, entry]))
  const routines = declared.map((symbol) => {
    if (symbol.kind === 'const') return routine(symbol.name.text, symbol.value.type, NOWHERE, NOWHERE, [])
    const { name, returns, parameters } = symbol
    const { start, end } = placed.get(name) ?? { start: NOWHERE, end: NOWHERE }
    const types = parameters.map(({ type }) => type)
    return routine(name.text, returns, start, end, types)
  })
  routines.push(routine('#loader', program.entry.returns, HEADER_SIZE, layout.loaderEnd, []))
  if (program.hasGlobalCode) routines.push(routine('#globals', VOID, layout.loaderEnd, layout.globalCodeEnd, []))

  const variables: string[] = []
  const variable = (name: string, type: Type, start: number, end: number, stackOffset: number): void =>
    void variables.push(`v ${hex(start)} ${hex(end)} ${hex(stackOffset)} ${typeCode(type)} ${name}`)
  if (program.entry.returns === INT) variable('#retval', INT, HEADER_SIZE + 2, NOWHERE, 0)
  let globalsSize = 0
  for (const { item, start } of layout.globals) {
    const { name, type } = item.symbol
    // It lives from the end of its `RSADD`s, which take two bytes for each four of stack.
    variable(name.text, type, start + type.size / 2, NOWHERE, globalsSize)
    globalsSize += type.size
  }
  for (const { item, start: base } of layout.functions) {
    for (const { name, type, start, end, stackOffset } of item.code?.debug?.variables ?? []) {
      variable(name, type, base + start, base + end, stackOffset)
    }
  }

  const lineRow = ({ unit, line, start, end }: PlacedLine): string =>
    `l${decimal(files.indexOf(unit), 2)} ${decimal(line, 7)} ${hex(start)} ${hex(end)}`
  const text = [
    'NDB V1.0',
    [files, structs, routines, variables, lines].map((list) => decimal(list.length, 7)).join(' '),
    ...files.map((unit, index) => `${unit === script.root ? 'N' : 'n'}${decimal(index, 2)} ${script.names.get(unit)}`),
    ...structs.flatMap(({ name, fields }) => [
      `s ${decimal(fields.length, 2)} ${name.replace('struct ', '')}`,
      ...fields.map((field) => `sf ${typeCode(field.type)} ${field.name.text}`),
    ]),
    ...routines,
    ...variables,
    ...lines.map(lineRow),
  ]
  return Buffer.from(`${text.join('\n')}\n`, 'latin1')
}
