import { didYouMean } from '@modbuild/contract'
import { GAME_IDS } from '@modbuild/games'
import type { WatchOptions, WorkspaceOptions } from './options.ts'

type Check = readonly [wanted: string, fits: (value: unknown) => boolean]

const isText = (value: unknown): boolean => typeof value === 'string'
const oneOf = (choices: readonly unknown[]): Check => [
  `one of ${choices.join(', ')}`,
  (value) => choices.includes(value),
]

const PATH: Check = ['a path', isText]
const TEXTS: Check = ['a list of strings', (value) => Array.isArray(value) && value.every(isText)]
const SWITCH: Check = ['true or false', (value) => typeof value === 'boolean']
const WORKSPACE_CHECKS: Readonly<Record<keyof WorkspaceOptions, Check>> = {
  root: PATH,
  out: PATH,
  game: oneOf(GAME_IDS),
  gameData: ['a path or a list of strings', (value) => [value].flat().every(isText)],
  codebooks: TEXTS,
  userDir: PATH,
  cacheDir: PATH,
  cache: SWITCH,
  remoteCache: ['an address or false', (value) => value === false || isText(value)],
  remoteReadOnly: SWITCH,
  jobs: ['a whole number from 1 up', (value) => Number.isInteger(value) && (value as number) >= 1],
  optimize: oneOf([0, 1, 2, 3]),
  debug: SWITCH,
  convertUtf8: SWITCH,
  strict: SWITCH,
  keepGoing: SWITCH,
  frozen: SWITCH,
  onProgress: ['a function', (value) => typeof value === 'function'],
}

const CHECKS: Readonly<Record<keyof WorkspaceOptions | keyof WatchOptions | 'mode', Check>> = {
  ...WORKSPACE_CHECKS,
  targets: TEXTS,
  mode: oneOf(['build', 'check', 'off']),
  checkOnly: SWITCH,
  poll: SWITCH,
  signal: ['the signal of an AbortController', (value) => value instanceof AbortSignal],
}

export const WORKSPACE_KEYS: readonly string[] = Object.keys(WORKSPACE_CHECKS)
export const BUILD_KEYS: readonly string[] = ['targets', 'checkOnly', 'signal', 'strict', 'keepGoing', 'frozen']

/** Checks a caller's options, since types guard nothing in plain JavaScript. `keys` are those that it may give. */
export function checkOptions(options: object, keys: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError("modbuild's options must be an object of names and values.")
  }
  for (const [key, value] of Object.entries(options)) {
    if (!keys.includes(key)) {
      throw new TypeError(`modbuild has no option "${key}". ${didYouMean(key, keys) ?? `It has: ${keys.join(', ')}.`}`)
    }
    const [wanted, fits] = CHECKS[key as keyof typeof CHECKS]
    if (value !== undefined && !fits(value)) throw new TypeError(`modbuild's option "${key}" must be ${wanted}.`)
  }
}
