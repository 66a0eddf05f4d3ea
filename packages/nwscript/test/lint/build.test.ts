import { project } from '@modbuild/tools/rig'
import { expect, test } from 'vitest'
import { API } from './api.ts'

const FILES = {
  'modbuild.yaml': 'game: nwn-ee\ntargets:\n  main: { out: main.hak, sources: [src/*] }\n',
  'game/nwscript.nss': API,
  'game/wolf.utc': '',
  'src/inc.nss': 'void Boost() {\n  EffectAbilityIncrease(ABILITY_WISDOM, 0);\n}\n',
  'src/one.nss': '#include "inc"\nvoid main() { Boost(); }\n',
  'src/two.nss': '#include "inc"\nvoid main() { ExecuteScript("A_Sixteen_LetterName"); }\n',
  'src/a_sixteen_letter.nss':
    'void main() {\n  EffectSummonCreature("Wolf");\n  EffectSummonCreature("wlof");\n  EffectSummonCreature("WLOF");\n}\n',
}

const placesIn = ({ diagnostics }) =>
  diagnostics
    .filter(({ file }) => file)
    .map(({ severity, file, line, column }) => `${severity} ${file}:${line}:${column}`)

test('each file is linted once, and a comment in an include rebuilds no script', () => {
  const rig = project(FILES)
  const first = rig.json('--game-data', 'game')
  expect(first.status).toBe(0)
  expect(placesIn(first)).toEqual(['warning src/a_sixteen_letter.nss:3:24', 'warning src/inc.nss:2:41'])
  expect(first.diagnostics.find(({ line }) => line === 3).message).toContain('wlof')

  rig.write({ 'src/inc.nss': `// Moved down.\n${FILES['src/inc.nss']}` })
  const second = rig.json('--game-data', 'game')
  expect(placesIn(second)).toEqual(['warning src/a_sixteen_letter.nss:3:24', 'warning src/inc.nss:3:41'])
  // The include's own task, and its outline.
  expect(second.tasks.ran).toBe(2)
})

test('compile runs no lints', () => {
  const report = project(FILES).json('compile', 'src', '--out', 'out', '--game-data', 'game')
  expect(report).toMatchObject({ status: 0, diagnostics: [] })
})
