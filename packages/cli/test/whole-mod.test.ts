import { startCacheServer } from '@modbuild/tools/cache-server'
import { Dice } from '@modbuild/tools/fuzz/dice'
import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'

// MODBUILD_SEEDS=40 makes a long run of this.
const SEEDS = Array.from({ length: Number(process.env.MODBUILD_SEEDS ?? 2) }, (_, index) => index + 1)
const STEPS = 8

const config = (uses, checks) => `
import { defineConfig, definePlugin, defineTask } from 'modbuild'
import { stamp } from 'stamper'
const task = defineTask({ name: 'words', async run(context, path) {
  const name = context.read(path).bytes.toString()
  context.refer({ kind: 'resource', name })
  context.emit('words.txt', Buffer.from(stamp() + (await context.resource(name))?.bytes.toString('hex')))
} })
export default defineConfig({
  gameData: 'game',
  checks: { rules: { 'link/undefined': '${checks}' } },
  plugins: [definePlugin({ name: 'words', version: '1', rules: [{ claim: (name) => name === 'a.words' ? 'words.txt' : undefined, task }] })],
  targets: {
    text: { out: 'a.tlk', sources: 'text' },
    hak: { out: 'hak/', sources: 'hak', uses: 'text' },
    module: { out: 'a.erf', sources: 'module', uses: ${JSON.stringify(uses)} },
  },
})`

/** Each feature has a file or two, written from few enough choices that edits often touch one another. */
function writers(dice) {
  const some = (names) => names.filter((name, index) => index === 0 || dice.chance(name === names[1] ? 90 : 50))
  const number = () => dice.below(3)
  const text = () => dice.pick(['one', 'one', 'two'])
  const row = () => dice.pick(['gem', 'gem', 'coin'])
  const field = (type, value) => ({ type, value })
  const manifest = (name, more) => JSON.stringify({ name, version: '1.0.0', ...more })
  return {
    'modbuild.config.ts': () => config(dice.pick([['hak'], ['hak', 'text']]), dice.pick(['warning', 'info'])),
    'node_modules/stamper/package.json': () => manifest('stamper', { dependencies: { ink: '1' } }),
    'node_modules/stamper/index.js': () => `exports.stamp = () => '${number()}' + require('ink')`,
    'node_modules/ink/package.json': () => manifest('ink'),
    'node_modules/ink/index.js': () => `module.exports = ${number()}`,
    'game/spells.2da': () => `2DA V2.0\n\n Label Level\n0 Fog ${number()}\n${dice.chance(85) ? '1 Bolt 2\n' : ''}`,
    'game/nw_inc.nss': () => `int Stock() { return ${number()}; }`,
    'game/nw_use.ncs': () => (dice.chance(70) ? 'NCS V1.0' : null),
    'game/nw_other.ncs': () => 'NCS V1.0',
    'text/a.tlk.yaml': () =>
      `entries:\n${some(['one', 'two', 'three', 'four'])
        .map((name) => `  ${name}: Text ${number()}`)
        .join('\n')}`,
    'hak/loot.2da.csv': () =>
      `row,Label,Text\n${some(['gem', 'coin', 'ring', 'map'])
        .map((name) => `${name},L${number()},tlk:${text()}`)
        .join('\n')}`,
    'hak/spells.2da.patch.csv': () =>
      dice.chance(80) ? `row,Level\n0,${number()}\n${dice.pick(['spark', 'gale'])},4` : null,
    'hak/inc_loot.nss': () =>
      `#include "modbuild_names"\nint Loot() { return LOOT_${row().toUpperCase()} + ${number()}; }`,
    'module/nw_inc.nss': () => (dice.chance(30) ? 'int Stock() { return 1; }' : null),
    'module/use.nss': () =>
      `#include "inc_loot"\n#include "nw_inc"\nvoid main() { PrintInteger(Loot() + Stock()); ${dice.chance(30) ? 'ExecuteScript("gone");' : ''} }`,
    'module/gone.nss': () => (dice.chance(50) ? 'void main() {}' : null),
    'module/chest.utp.json': () =>
      JSON.stringify({
        __data_type: 'UTP ',
        OnUsed: field('resref', dice.pick(['use', 'gone', 'nw_use'])),
        Appearance: field('dword', `loot.2da:${row()}`),
      }),
    'module/a.words': () => dice.pick(['loot.2da', 'spells.2da', 'chest.utp']),
    'tests/a.test.nss': () =>
      `#include "modbuild_test"\n#include "inc_loot"\n#include "nw_inc"\nvoid TestLoot() { AssertTrue(Loot() + Stock() < ${2 + number()}); }\nvoid TestTable() { AssertString(Get2DAString("spells", "Level", 0), "${number()}"); }`,
  }
}

test.concurrent.for(SEEDS)(
  'with every feature at once, a warm cache, a remote cache and no cache give the same (seed %i)',
  { timeout: 180_000 },
  async (seed, context) => {
    const server = await startCacheServer()
    context.onTestFinished(() => server.close())
    const dice = new Dice(seed)
    const kinds = writers(dice)
    const files = new Map(Object.entries(kinds).map(([path, write]) => [path, write()]))
    const present = () => Object.fromEntries([...files].filter(([, content]) => content !== null))
    const mod = project(present(), context.onTestFinished)
    const remote = ['--remote-cache', server.url]
    const outcome = async (where, ...flags) => {
      const built = await where.jsonAsync('build', '--keep-going', ...flags)
      const tested = await where.jsonAsync('test', ...flags)
      const { 'modbuild.lock.yaml': lock } = where.tree()
      const outputs = built.outputs.map((path) =>
        path.includes('.') ? where.tree('dist')[path.slice(5)] : where.tree(path),
      )
      return {
        built,
        result: [built.status, built.diagnostics, outputs, lock, tested.status, tested.diagnostics, tested.tests],
      }
    }
    const seen = { cached: 0, shared: 0, successes: 0, results: new Set() }
    for (let step = 0; step < STEPS; step++) {
      const { 'modbuild.lock.yaml': lock } = mod.tree()
      const clone = () => project({ ...present(), ...(lock && { 'modbuild.lock.yaml': lock }) }, context.onTestFinished)
      const clean = await outcome(clone(), '--no-cache')
      const warm = await outcome(mod, ...remote)
      const shared = await outcome(clone(), ...remote)
      expect(warm.result, `step ${step}, warm`).toEqual(clean.result)
      expect(shared.result, `step ${step}, remote`).toEqual(clean.result)
      seen.cached += warm.built.tasks.cached
      seen.shared += shared.built.remote.hits
      seen.successes += Number(clean.built.ok)
      seen.results.add(JSON.stringify(clean.result))
      for (const path of dice.some(2, 4, () => dice.pick(Object.keys(kinds)))) {
        const content = kinds[path]()
        if (content !== files.get(path)) mod.write({ [path]: content })
        files.set(path, content)
      }
    }
    // Equal results would prove nothing if all had been rebuilt, or nothing had changed.
    expect([seen.cached > 20, seen.shared > 50, seen.results.size > 2, seen.successes > 0]).not.toContain(false)
  },
)
