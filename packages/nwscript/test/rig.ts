import { Compiler } from '../src/compiler.ts'
import { expand } from '../src/includes.ts'
import { decodeNcs, formatInstruction } from '../src/ncs/decode.ts'
import { starterApi } from '../src/starter-api.ts'
import { Unit } from '../src/unit.ts'

export function unit(name, source, reading = {}) {
  return new Unit(`${name}.nss`, Buffer.isBuffer(source) ? source : Buffer.from(source, 'latin1'), {
    encoding: 'windows-1252',
    ...reading,
  })
}

export function newCompiler(options = {}) {
  return new Compiler({ optimize: 3, debug: false, ...starterApi(), ...options })
}

/** Parses each file once, and compiles any of them as a script. */
export function library(files, compiler = newCompiler(), reading = {}) {
  const units = new Map(Object.entries(files).map(([name, source]) => [name, unit(name, source, reading)]))
  return (name) => compiler.compile(expand(units.get(name), name, (include) => units.get(include)))
}

/** Source without an entry point is taken as the body of `main`. */
export function compile(source, { includes = {}, reading, ...options } = {}) {
  const isWhole = Buffer.isBuffer(source) || /main\s*\(|StartingConditional/.test(source)
  return library({ ...includes, t: isWhole ? source : `void main(){${source}}` }, newCompiler(options), reading)('t')
}

/** On one line, with the offsets that are jumped to, and without the plainest loader. */
export function listing({ ncs, findings }) {
  if (!ncs) throw new Error(findings.map(({ problem }) => problem.message).join('\n'))
  const lines = decodeNcs(ncs).map((instruction) => [instruction.offset, formatInstruction(instruction)])
  const targets = new Set(lines.map(([, text]) => Number(/^J\w+ @(\d+)/.exec(text)?.[1])))
  const text = lines.map(([offset, line]) => (targets.has(offset) ? `[${offset}] ${line}` : line)).join('; ')
  return text.replace('JSR @21; RETN; [21] ', '')
}

/** Each as `file:line code`, with `?` after a warning. */
export function problems({ findings }) {
  return findings
    .map(({ unit, problem }) => [unit.path, unit.lineOf(problem.start), problem])
    .sort((a, b) => a[1] - b[1])
    .map(([path, line, { code, severity }]) =>
      `${path}:${line} ${code}${severity === 'warning' ? '?' : ''}`.replace('t.nss:', ''),
    )
}
