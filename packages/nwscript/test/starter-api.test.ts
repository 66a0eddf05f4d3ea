import { expect, test } from 'vitest'
import { engineInterfaceOf } from '../src/ncs/engine-interface.ts'
import { starterApi } from '../src/starter-api.ts'
import { compile, newCompiler, problems, unit } from './rig.ts'

function actionsOf(game) {
  const { api, ordinals } = starterApi(game)
  return engineInterfaceOf(api, ordinals).actions
}

test.each([
  ['nwn-ee', [4, 2, 2]],
  ['nwn2', [5, 3, 1]],
  ['kotor', [3, 4, 1]],
  ['kotor2', [4, 5, 1]],
])('%s has its own parameters, and no ordinal twice', (game, counts) => {
  const actions = actionsOf(game)
  expect([31, 241, 253].map((ordinal) => actions.get(ordinal).parameters.length)).toEqual(counts)
  expect(actions.size).toBe(starterApi(game).ordinals.length)
  expect(newCompiler(starterApi(game)).apiFindings).toEqual([])
})

test('KotOR has numbered flags in place of named variables', () => {
  expect(actionsOf('kotor').get(679).name).toBe('GetLocalBoolean')
  expect(problems(compile('GetLocalInt(OBJECT_SELF, "a");', starterApi('kotor')))).toEqual(['1 unknown-function'])
})

test("the types that KotOR's own file misspells are understood there, and only there", () => {
  const options = { api: unit('nwscript', 'void Pair(INT slot, OBJECT_ID who);'), ordinals: undefined }
  expect(newCompiler(options).apiFindings).toEqual([])
  expect(problems(compile('Pair(1, OBJECT_SELF);', options))).toEqual([])
  expect(problems(compile('void F(INT n) {}\nvoid main() {}', options))).toContain('1 unknown-type')
})
