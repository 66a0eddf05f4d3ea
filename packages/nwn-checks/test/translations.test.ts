import { expect, test } from 'vitest'
import { mod } from './rig.ts'

const talk = (language, ...names) =>
  `language: ${language}\nentries:\n${names.map((name) => `  ${name}: Text\n`).join('')}`
const targetsOf = (...names) => Object.fromEntries(names.map((name) => [name, { out: `${name}/`, sources: name }]))
const told = async (rig) =>
  (await rig.findings()).map(({ file, line, code, message }) => `${file}:${line} ${code} ${/"\w+"/.exec(message)}`)

test('a translation is held to the names of its original, after each edit', async () => {
  const files = { 'en/pw.tlk.yaml': talk('english', 'hello', 'bye'), 'de/pw.tlk.yaml': talk('german', 'helo') }
  const rig = mod(files, { targets: targetsOf('en', 'de') })
  expect(await told(rig)).toEqual([
    'de/pw.tlk.yaml:1 tlk/missing-translation "bye"',
    'de/pw.tlk.yaml:1 tlk/missing-translation "hello"',
    'de/pw.tlk.yaml:3 tlk/unknown-translation "helo"',
  ])
  expect((await rig.findings())[2].hint).toBe('Did you mean "hello"?')
  rig.write({ 'de/pw.tlk.yaml': talk('german', 'bye', 'hello') })
  expect(await told(rig)).toEqual([])
  rig.write({ 'en/pw.tlk.yaml': talk('english', 'hello', 'bye', 'thanks') })
  expect(await told(rig)).toEqual(['de/pw.tlk.yaml:1 tlk/missing-translation "thanks"'])
})

test('the original is the table that another target uses, and unrelated tables are left alone', async () => {
  const files = {
    'en/pw_en.tlk.yaml': talk('english', 'hello', 'bye'),
    'de/pw.tlk.yaml': talk('german', 'hello', 'bye', 'thanks'),
    'lite/pw.tlk.yaml': talk('german', 'hello'),
    'other/saga.tlk.yaml': talk('french', 'dragon'),
    'src/a.nss': 'void main() {}',
  }
  const targets = { ...targetsOf('en', 'de', 'other'), module: { sources: 'src', uses: 'de' } }
  const rig = mod(files, { targets })
  expect(await told(rig)).toEqual(['en/pw_en.tlk.yaml:1 tlk/missing-translation "thanks"'])
  rig.config.targets = targetsOf('de', 'lite')
  expect(await told(rig)).toEqual([])
})
