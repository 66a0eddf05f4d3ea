import { SourceText } from '@modbuild/contract'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { checkSyntax } from '../src/syntax.ts'

const found = (text, version) => checkSyntax(new SourceText(text), version).map(({ code, line }) => `${code} ${line}`)

test.each([
  ['5.1', 'while true do break; end', []],
  ['5.1', 'local n = #t % 2 + 0x10', []],
  ['5.1', 'x = "é -- [["\ny = [==[ ]] ]==]', []],
  ['5.1', 'goto = 1', []],
  ['5.0', 'x = [[ a [[ b ]] c ]]\nfunction f(...) return arg end', []],
  ['5.0', 'x = 1\ny = #t', ['lua/newer-syntax 2']],
  ['5.1', 'x = [[\n\n]]\nif a != b then end', ['lua/syntax 4']],
  ['5.0', 'function broken(\n\n', ['lua/syntax 1']],
  ['5.1', `x = ${'('.repeat(50_000)}`, ['lua/too-deep undefined']],
])('Lua %s, case %#', (version, text, expected) => {
  expect(found(text, version)).toEqual(expected)
})

test('a build copies a script as it is, but without what Lua cannot read', () => {
  const latin = Buffer.from('x = "caf\xe9"\r\n', 'latin1')
  const mod = project({
    'modbuild.yaml': 'game: sr2\ntargets:\n  m: { out: m/, sources: src }\n',
    'src/latin.lua': latin,
    'src/wide.lua': Buffer.from('\ufeffx = 1', 'utf16le'),
  })
  expect(mod.json()).toMatchObject({ status: 0, diagnostics: [] })
  expect([mod.read('dist/m/latin.lua'), String(mod.read('dist/m/wide.lua'))]).toEqual([latin, 'x = 1'])
  mod.write({ 'src/wide.lua': 'if x then' })
  expect(mod.json('check')).toMatchObject({ status: 1, diagnostics: [{ code: 'lua/syntax', file: 'src/wide.lua' }] })
})
