import type { Plugin, Problem, Settings } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import { profileOf } from './profile.ts'
import { checkResourceName } from './resource-name.ts'

/** Checks each resource's name against the rules of the project's game. */
export function gamesPlugin(): Plugin {
  return {
    name: 'games',
    version: '1',
    codes,
    checkName: (name: string, settings: Settings): Problem | undefined => checkResourceName(name, profileOf(settings)),
  }
}
