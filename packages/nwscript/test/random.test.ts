import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { damageProgram, generateProgram } from '@modbuild/tools/fuzz/programs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { LEVELS } from '../src/levels.ts'
import { decodeNcs } from '../src/ncs/decode.ts'
import { compile, library, newCompiler } from './rig.ts'

// Written by `npm run fuzz -- --count 400 --record`, which must be run again when the generator changes.
const RECORDED = readFileSync(new URL('official-hashes.tsv', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .slice(1)

test("random programs have the official compiler's hashes", () => {
  const compilers = LEVELS.map((optimize) => newCompiler({ optimize }))
  const rows = RECORDED.map((_, seed) => {
    const { script, files } = generateProgram(seed)
    const results = compilers.map((compiler) => library(Object.fromEntries(files), compiler)(script))
    return [seed, ...results.map(({ ncs }) => hash('sha1', ncs).slice(0, 12))].join('\t')
  })
  expect(rows).toHaveLength(400)
  expect(rows).toEqual(RECORDED)
})

test('a damaged program gives code or an error, never both or neither', () => {
  const compiler = newCompiler({ debug: true })
  for (let seed = 0; seed < 600; seed++) {
    const { script, files } = damageProgram(seed)
    const { ncs, findings, entry } = library(Object.fromEntries(files), compiler)(script)
    const hasError = findings.some(({ problem }) => problem.severity === 'error')
    expect(ncs !== undefined, `seed ${seed}`).toBe(entry !== undefined && !hasError)
  }
})

test('any soup of tokens is survived, and its problems lie within the file', () => {
  const words =
    'void main ( ) { } ; , int x = if else do while for switch case : ? struct . [ ] "s" 1 ++ const return #include r" /* \n'
  const soup = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 40 }).map((tokens) => tokens.join(' '))
  fc.assert(
    fc.property(fc.constantFrom('', 'void main() { int x; '), soup, (start, rest) => {
      const { findings } = compile(Buffer.from(start + rest))
      for (const { problem } of findings) expect(problem.start).toBeLessThanOrEqual(start.length + rest.length)
    }),
    { seed: 1, numRuns: 1500 },
  )
})

test('damaged bytecode is decoded or refused, never misread past its end', () => {
  const { ncs } = compile('PrintString("text"); d2(1 + d4());')
  fc.assert(
    fc.property(fc.nat(ncs.length), fc.nat(ncs.length - 1), fc.nat(255), (length, at, byte) => {
      const bytes = Buffer.from(ncs).fill(byte, at, at + 1)
      try {
        for (const { offset } of decodeNcs(bytes.subarray(0, length))) expect(offset).toBeLessThan(length)
      } catch (error) {
        expect(error.isInputError).toBe(true)
      }
    }),
    { seed: 1, numRuns: 500 },
  )
})
