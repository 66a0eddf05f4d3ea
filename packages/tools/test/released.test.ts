// What a release has promised can only grow. Each folder of fixtures/released was written by that release.
import { hash } from 'node:crypto'
import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { defineProgram } from '@modbuild/cli'
import { Command } from 'commander'
import { describe, expect, test } from 'vitest'
import { ROOT } from '../src/root.ts'
import { installedProject } from './installed.ts'
import { project } from './rig.ts'
import { describeSurface } from './surface.ts'

const RELEASED = join(ROOT, 'fixtures/released')

/** These give back what they are given, so their results grow with their arguments. */
const IDENTITIES = ['defineConfig', 'definePlugin', 'defineTask']

/** A setting that is read back has each value that it can be given. These settings have gained values. */
const WIDENED = [['optimize?: 0 | 2', 'optimize?: 0 | 1 | 2 | 3']]

/** A program that compiles only if each released value and type can still be used as it was. */
function typeChecks(types) {
  const modules = [...types.match(/^export \{.*/m)[0].matchAll(/(\w+) as (\w+)/g)]
  return modules.flatMap(([, space, name]) => {
    const path = name === 'index' ? 'modbuild' : `modbuild/${name.replace('leStrings', 'le-strings')}`
    const body = types.match(new RegExp(`namespace ${space} \\{(.*?)^\\}`, 'ms'))[1]
    const listed = (pattern) =>
      body
        .match(pattern)?.[1]
        .split(', ')
        .map((entry) => entry.split(' ').at(-1)) ?? []
    const values = listed(/export \{ (.*) \}/).map((key) => {
      const [now, then] = [`typeof ${name}.${key}`, `typeof Old.${name}.${key}`]
      return IDENTITIES.includes(key)
        ? `null! as Parameters<${then}> satisfies Parameters<${now}>`
        : `null! as ${now} satisfies ${then}`
    })
    const keys = listed(/export type \{ (.*) \}/).map(
      (key) => `null! as keyof Old.${name}.${key} satisfies keyof ${name}.${key}`,
    )
    return [`import type * as ${name} from '${path}'`, ...[...values, ...keys].map((line) => `;${line}`)]
  })
}

describe.each(readdirSync(RELEASED))('version %s', (version) => {
  const read = (name) => readFileSync(join(RELEASED, version, name), 'utf8')

  test('its exports, commands, flags, config keys and reports are all still there', () => {
    const program = new Command('modbuild')
    defineProgram(program, () => () => {})
    const now = new Set(describeSurface(program))
    const then = read('surface.txt').trimEnd().split('\n')
    expect(then.length).toBeGreaterThan(1000)
    expect(then.filter((line) => !now.has(line))).toEqual([])
  })

  test('what was written against its types still compiles', () => {
    const old = WIDENED.reduce((text, [before, now]) => text.replaceAll(before, now), read('types.d.ts'))
    const checks = ["import type * as Old from './old.js'", ...typeChecks(old)]
    const user = installedProject({ 'old.d.ts': old, 'a.ts': checks.join('\n') }, ['vite'])
    // Private members would make each class a stranger to its earlier self.
    const types = Object.entries(user.tree('node_modules/modbuild/dist/types'))
    user.write(
      Object.fromEntries(
        types.map(([path, text]) => [
          `node_modules/modbuild/dist/types/${path}`,
          Buffer.from(text.replaceAll('#private;', ''), 'latin1'),
        ]),
      ),
    )
    const compile = () => user.tsc('--module', 'nodenext', '--skipLibCheck', 'a.ts').stdout
    expect(checks.length).toBeGreaterThan(150)
    expect(compile()).toBe('')
    user.write({ 'old.d.ts': old.replace('interface TaskContext {', '$&\n  gone(): void;') })
    expect(compile()).toContain('gone')
  })

  test('its lock file, baseline, release manifest and install ledger still open', () => {
    const mod = project()
    cpSync(join(RELEASED, version, 'project'), mod.root, { recursive: true })
    const lock = mod.read('modbuild.lock.yaml')
    expect(mod.json('build', '--frozen', '--strict')).toMatchObject({ status: 0 })
    expect([mod.read('modbuild.lock.yaml'), String(mod.read('dist/hak/loot.2da'))]).toEqual([
      lock,
      expect.stringMatching(/1 +Gem +16777217/),
    ])
    expect(mod.json('release', '--version', '2', '--since', 'manifest.json')).toMatchObject({ status: 0, changes: [] })
    // A ledger is named for the path of its project.
    const name = `game/.modbuild-installs/${hash('sha256', mod.root).slice(0, 16)}-installed.json`
    renameSync(mod.path('ledger.json'), mod.path(name))
    expect(mod.json('install', '--undo', '--user-dir', 'game')).toMatchObject({ status: 0 })
    expect(mod.tree('game/override')).toEqual({ 'loot.2da': 'what the install replaced\n' })
  })
})
