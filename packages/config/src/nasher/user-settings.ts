import { join } from 'node:path'
import type { DiagnosticList } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import type { Environment } from '../loaded.ts'
import { homeOf } from '../paths.ts'
import { readCfg, type Word } from './cfg-syntax.ts'

/** What `nasher config` has saved, for this user and then for this copy of the project. */
export interface UserSettings {
  /** The paths are absolute. */
  readonly files: readonly string[]
  /** A setting that has a value. Names ignore case and underscores. */
  word(name: string): Word | undefined
  boolean(name: string, otherwise: boolean): boolean
}

export function readUserSettings(root: string, env: Environment, findings: DiagnosticList): UserSettings {
  const shared = (process.platform === 'win32' ? env.APPDATA : env.XDG_CONFIG_HOME) || join(homeOf(env), '.config')
  const files = [join(shared, 'nasher/user.cfg'), join(root, '.nasher/user.cfg')].filter(
    (path) => kindOf(path) === 'file',
  )
  const words = new Map<string, Word>()
  for (const entry of files.flatMap((path) => readCfg(path, root, findings))) {
    if ('key' in entry) words.set(plainName(entry.key.text), entry.value ?? { text: '', where: entry.key.where })
  }
  return {
    files,
    word(name: string): Word | undefined {
      const word = words.get(plainName(name))
      return word?.text ? word : undefined
    },
    boolean(name: string, otherwise: boolean): boolean {
      const word = words.get(plainName(name))
      // A switch that is named with no value is on.
      return word ? word.text === '' || parseBoolean(name, word, findings) : otherwise
    },
  }
}

export function parseBoolean(name: string, { text, where }: Word, findings: DiagnosticList): boolean {
  if (/^(y|yes|true|1|on)$/i.test(text)) return true
  if (!/^(n|no|false|0|off)$/i.test(text))
    findings.error('config/bad-value', `"${name}" must be true or false, but is "${text}"`, where())
  return false
}

/** Splits a setting such as `nssFlags` as a shell would, except that a backslash is only itself. */
export function splitArguments(word: Word | undefined): Word[] {
  if (!word) return []
  return [...word.text.matchAll(/(?:"[^"]*"|'[^']*'|\S)+/g)].map(([text]) => ({
    text: text.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
    where: word.where,
  }))
}

function plainName(name: string): string {
  return name.toLowerCase().replaceAll('_', '')
}
