import { archivesPlugin } from '@modbuild/archives'
import { Builder } from '@modbuild/core'
import { gamesPlugin } from '@modbuild/games'
import { nwscriptPlugin } from '@modbuild/nwscript'
import { Dice } from '@modbuild/tools/fuzz/dice'
import { tempFolder } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { target } from '../../core/test/rig.ts'

const INCLUDES = ['src/i0', 'src/i1', 'src/i2', 'lib/i3']
const SCRIPTS = ['src/s0', 'src/s1', 'src/s2']

async function build(folder, out, convertUtf8, cacheDir) {
  const settings = { scripts: { convertUtf8 } }
  const targets = [target({ sources: ['src'], includeDirs: ['lib'], out: `${out}.erf`, settings })]
  const project = { root: folder.root, settings: { game: 'nwn-ee' }, targets }
  const builder = new Builder({ project, plugins: [nwscriptPlugin(), gamesPlugin(), archivesPlugin()], cacheDir })
  const { diagnostics, tasks } = await builder.build({ targets: ['main'], keepGoing: true })
  builder.close()
  return { tasks, result: { diagnostics, bytes: folder.read(`${out}.erf`).toString('latin1') } }
}

/** An edit changes one line of a file. Each line has few choices, so that edits often undo one another. */
function linesOf(dice, path) {
  const index = path.at(-1)
  const sometimes = (percent, text) => (dice.chance(percent) ? text : '')
  const include = (percent) =>
    sometimes(percent, `#include "${dice.pick([...'iiiiiiiiIs'])}${dice.below(4)}"`.replace('s3', 's0'))
  if (SCRIPTS.includes(path)) {
    const entry = dice.pick(['void main() { F#(); }', 'int StartingConditional() { return F#(); }'])
    return [sometimes(15, 'void Early();'), `#include "i${index}"`, include(40), entry.replace('#', index)]
  }
  return [
    dice.pick(['', '// a comment', '/* é\n*/']),
    sometimes(75, `int F${index}();`),
    include(70),
    include(30),
    `int F${index}() { return ${dice.pick(['1', '2', '3', `F${dice.below(4)}()`])}; }`,
    `void Unused${index}() { PrintString("${dice.pick(['a', 'b', 'é', 'ü'])}"); }`,
    sometimes(6, 'void main() {}'),
  ]
}

test.each([1, 2, 3])(
  'with includes that name each other, an incremental build equals a clean one (seed %i)',
  async (seed) => {
    const dice = new Dice(seed)
    const folder = tempFolder({})
    const files = new Map([...INCLUDES, ...SCRIPTS].map((path) => [path, linesOf(dice, path)]))
    const save = (path) => folder.write({ [`${path}.nss`]: files.get(path).join('\n') })
    for (const path of files.keys()) save(path)
    const seen = { cached: 0, built: 0, codes: new Set() }
    for (let step = 0; step < 120; step++) {
      const converts = step % 40 > 30
      const { tasks, result } = await build(folder, 'incremental', converts, folder.path('.cache'))
      expect(result, `step ${step}`).toEqual((await build(folder, 'clean', converts)).result)
      seen.cached += tasks.cached
      seen.built += result.bytes.split('NCS V1.0').length - 1
      for (const { code } of result.diagnostics) seen.codes.add(code)
      const path = dice.pick([...INCLUDES, ...files.keys()])
      const line = dice.below(files.get(path).length)
      files.get(path)[line] = linesOf(dice, path)[line]
      save(path)
    }
    expect(seen.cached).toBeGreaterThan(300)
    expect(seen.built).toBeGreaterThan(30)
    expect([...seen.codes]).toEqual(expect.arrayContaining(['nss/include-cycle', 'nss/encoding']))
  },
)
