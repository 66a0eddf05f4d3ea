import { project } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'
import { load, underlined } from './helpers.ts'

const TARGETS = 'targets: { a: { sources: src } }'

async function hintsFor(keys, plugins = '') {
  const rules = JSON.stringify(Object.fromEntries(keys.map((key) => [key, 'off'])), null, 1)
  const config = `export default { ${plugins} checks: { rules: ${rules} }, targets: { a: { sources: 'src' } } }`
  const { diagnostics } = await load({ 'modbuild.config.mjs': config }, { packageRoot: ROOT })
  return diagnostics.map(({ message, hint }) => [message, hint].map((text) => /"(.*)"/.exec(text)?.[1]).join(' '))
}

test('a mistyped code gets a suggestion', async () => {
  const wrong = ['link/undefind', 'Link/undefined', 'lnik/*', 'link', 'no-row', 'link/no-*', 'nothing/like-it']
  expect((await hintsFor([...wrong, '*', 'link/*', 'link/undefined', 'usage/any'])).sort()).toEqual([
    'Link/undefined link/undefined',
    'link link/*',
    'link/no-* link/*',
    'link/undefind link/undefined',
    'lnik/* link/*',
    'no-row link/no-row',
    'nothing/like-it ',
  ])
})

test("a plugin's own codes are taken on trust", async () => {
  const plugins = "plugins: [{ name: 'words', version: '1' }],"
  const keys = ['words/long', 'words/*', 'link/undefind']
  expect(await hintsFor(keys, plugins)).toEqual(['link/undefind link/undefined'])
})

test('it is found in overrides, and shown by a build with nothing to do', async () => {
  const files = {
    'modbuild.yaml': `${TARGETS}\nchecks:\n  overrides:\n    - files: src\n      rules: { link/undefind: off }`,
    'src/a.nss': 'void main() {}',
  }
  expect((await load(files, { packageRoot: ROOT })).diagnostics.map(underlined)).toEqual(['link/undefind'])
  const mod = project(files)
  mod.json()
  expect(mod.json()).toMatchObject({ tasks: { ran: 0 }, diagnostics: [{ code: 'config/unknown-code', line: 5 }] })
})
