import { didYouMean } from '@modbuild/contract'
import { GAME_IDS } from '@modbuild/games'
import type { Options } from './options.ts'

type Check = readonly [wanted: string, fits: (value: unknown) => boolean]

const isText = (value: unknown): boolean => typeof value === 'string'
const oneOf = (choices: readonly unknown[]): Check => [
  `one of ${choices.join(', ')}`,
  (value) => choices.includes(value),
]

const PATH: Check = ['a path', isText]
const TEXTS: Check = ['a list of strings', (value) => Array.isArray(value) && value.every(isText)]
const SWITCH: Check = ['true or false', (value) => typeof value === 'boolean']
const CHECKS: Readonly<Record<keyof Options, Check>> = {
  root: PATH,
  targets: TEXTS,
  mode: oneOf(['build', 'check', 'off']),
  out: PATH,
  game: oneOf(GAME_IDS),
  gameData: TEXTS,
  cacheDir: PATH,
  jobs: ['a whole number from 1 up', (value) => Number.isInteger(value) && (value as number) >= 1],
  strict: SWITCH,
  frozen: SWITCH,
}

/** A bundler's config is often plain JavaScript, where the types guard nothing. */
export function checkOptions(options: Options): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError("modbuild's options must be an object, such as { root: 'mod' }.")
  }
  const keys = Object.keys(CHECKS)
  for (const [key, value] of Object.entries(options)) {
    if (!keys.includes(key)) {
      throw new TypeError(`modbuild has no option "${key}". ${didYouMean(key, keys) ?? `It has: ${keys.join(', ')}.`}`)
    }
    const [wanted, fits] = CHECKS[key as keyof Options]
    if (value !== undefined && !fits(value)) throw new TypeError(`modbuild's option "${key}" must be ${wanted}.`)
  }
}
