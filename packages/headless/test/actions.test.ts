// Each modelled action is tested for what the comments in the game's nwscript.nss say of it.
import './actions/values.ts'
import './actions/objects.ts'
import './actions/creatures.ts'
import './actions/items.ts'
import './actions/effects.ts'
import './actions/events.ts'
import './actions/storage.ts'
import './actions/resources.ts'
import { expect, test } from 'vitest'
import { catalogOf } from '../src/actions/catalog.ts'
import { called } from './rig.ts'

const { modelled, recorded, alsoRecorded } = catalogOf(undefined)

test('every modelled action has a test', () => {
  expect([...modelled.keys()].filter((name) => !called.has(name))).toEqual([])
})

test('an action is either modelled or only recorded', () => {
  expect([...recorded].filter((name) => modelled.has(name))).toEqual([])
  expect([...alsoRecorded].filter((name) => !modelled.has(name))).toEqual([])
})
