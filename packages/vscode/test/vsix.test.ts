import { extensionFiles } from '@modbuild/tools/editors/extension'
import { MANIFEST } from '@modbuild/tools/root'
import Ajv from 'ajv'
import { expect, test } from 'vitest'

const files = new Map(extensionFiles().map(({ path, bytes }) => [path, bytes]))
const json = (path) => JSON.parse(files.get(path).toString())

test('the extension holds each file that it names, the command, and the licences of its libraries', () => {
  const named = Array.from(
    files
      .get('package.json')
      .toString()
      .matchAll(/"\.\/([^"]+)"/g),
    ([, path]) => path,
  )
  expect(named.length).toBeGreaterThan(6)
  expect([...named, 'modbuild/bin/modbuild.cjs'].filter((path) => !files.has(path))).toEqual([])
  expect(json('package.json').version).toBe(MANIFEST.version)
  expect(files.get('LICENSES.txt').toString()).toMatch(/esbuild .*vscode-languageclient /s)
})

test('the schema of the checks file takes it with or without its key', () => {
  const isValid = new Ajv({ strict: false }).compile(json('checks.schema.json'))
  const rules = { 'link/*': 'off' }
  const given = [{ rules }, { checks: { rules } }, { rules: { 'link/*': 'loud' } }, { rule: rules }]
  expect(given.map((value) => isValid(value))).toEqual([true, true, false, false])
})
