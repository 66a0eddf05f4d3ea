import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { tempFolder } from '@modbuild/tools/rig'
import { ROOT } from '@modbuild/tools/root'
import { expect, test } from 'vitest'

test('the published files are enough for the command, both kinds of import and the types', () => {
  const user = tempFolder({
    'package.json': '{ "type": "module" }',
    'src/a.nss': 'void Query(string sql) {}\nvoid main() { Query("SELEC 1"); }',
    'modbuild.config.ts': `
      import { defineConfig, definePlugin } from 'modbuild'
      // @ts-expect-error A type that had silently become \`any\` would take this.
      definePlugin({ name: 'typed', version: 1 })
      // @ts-expect-error
      defineConfig({ game: 'doom', targets: {} })
      export default defineConfig({
        scripts: { parameters: { Query: { 1: 'sql' } } },
        targets: { mod: { out: 'a.mod', sources: 'src' } },
      })`,
  })
  // A copy without scripts, since packing would otherwise rebuild the bundle under the other tests.
  const stage = tempFolder()
  for (const name of ['bin', 'dist', 'schemas', 'templates', 'package.json'])
    cpSync(join(ROOT, name), stage.path(name), { recursive: true })
  stage.write({
    'package.json': JSON.stringify({ ...JSON.parse(stage.read('package.json')), scripts: {}, workspaces: [] }),
  })
  const [{ files }] = JSON.parse(execFileSync('npm pack --dry-run --json', { cwd: stage.root, shell: true }))
  for (const { path } of files) cpSync(stage.path(path), user.path(`node_modules/modbuild/${path}`))
  expect(files.filter(({ path }) => /\.(mod|v8cache)$/.test(path))).toEqual([])
  for (const name of ['esbuild', '@types'])
    symlinkSync(join(ROOT, 'node_modules', name), user.path(`node_modules/${name}`))

  const node = (...args) => spawnSync(process.execPath, args, { cwd: user.root, encoding: 'utf8' })
  const build = () => node('node_modules/modbuild/bin/modbuild.cjs')
  const first = build()
  expect(first.stdout).toContain('Wrote dist/a.mod')
  expect(first.stdout + first.stderr).toContain('near "SELEC": syntax error')
  // SQLite is loaded only for a new query, so a build after any other edit does without it.
  for (const name of ['sql-wasm.wasm', 'lib-sql.js.cjs']) rmSync(user.path(`node_modules/modbuild/dist/${name}`))
  user.write({ 'src/a.nss': `${user.read('src/a.nss')}\nvoid Unused() {}` })
  expect(build()).toMatchObject({ status: 0, stdout: expect.stringContaining('Wrote dist/a.mod') })
  const both =
    "import('modbuild').then((api) => console.log(new api.InputError().name, api.InputError === require('modbuild').InputError))"
  expect(node('-e', both).stdout).toMatch(/InputError true/)
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
  ]
  expect(node(...tsc, 'modbuild.config.ts')).toMatchObject({ status: 0, stdout: '' })
})
