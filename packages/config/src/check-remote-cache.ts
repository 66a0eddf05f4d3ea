import { dirname } from 'node:path'
import type { DiagnosticList } from '@modbuild/contract'
import { readConfigText } from './config-text.ts'
import type { Locator } from './raw-config.ts'
import type { Config } from './types.ts'

/** Warns of a password that is written out in the config. One that a script takes from a variable does no harm. */
export function checkRemoteCache(
  { remoteCache }: Config,
  path: string,
  locate: Locator,
  findings: DiagnosticList,
): void {
  const isPlain = typeof remoteCache === 'string'
  const login = /^https?:\/\/([^/:]*:[^/]+@)/.exec((isPlain ? remoteCache : remoteCache?.url) ?? '')?.[1]
  if (login === undefined || !readConfigText(path, dirname(path)).text.includes(login)) return
  findings.warn(
    'config/password',
    'The address of the remote cache holds a password, which everyone who has this file can read',
    locate(isPlain ? ['remoteCache'] : ['remoteCache', 'url'], 'value')(),
    'Keep only the user, as in https://USER@HOST/PATH. Change the password, and set MODBUILD_CACHE_TOKEN to the new one.',
  )
}
