import type { Environment, LoadedConfig } from '@modbuild/config'
import { usageError } from '@modbuild/contract'
import type { RemoteOptions } from '@modbuild/core'
import type { Setup } from './options.ts'

const DEFAULT_TIMEOUT_SECONDS = 5

/**
 * A flag beats a variable, which beats the config. A variable that is empty counts as not set, since that is what
 * CI makes of a secret which a pull request may not see.
 */
export function remoteOptions(
  setup: Setup,
  { remoteCache }: LoadedConfig,
  env: Environment = process.env,
): RemoteOptions | undefined {
  const config = typeof remoteCache === 'string' ? { url: remoteCache } : remoteCache
  const url = setup.remoteCache ?? (env.MODBUILD_REMOTE_CACHE?.trim() || config?.url)
  if (!url) return undefined
  if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)) {
    throw usageError(
      'remote-cache',
      'The address of the remote cache must be a URL that starts with http:// or https://.',
    )
  }
  const address = new URL(url)
  // A password with one of these characters ends the host early, and messages would then show the rest as a path.
  if (/^[^/]+\/\/[^/?#@]*:\d*[/?#][^@]*[^/@]@/.test(url)) {
    const hint = 'Give a password in MODBUILD_CACHE_TOKEN. Write an "@" in the path as %40.'
    throw usageError(
      'remote-cache',
      'The address of the remote cache seems to have "/", "?" or "#" in a password.',
      hint,
    )
  }
  const authorization = authorizationFor(address, env.MODBUILD_CACHE_TOKEN?.trim())
  const readOnly = env.MODBUILD_CACHE_READ_ONLY?.trim()
  return {
    url: Object.assign(address, { username: '', password: '' }).href,
    isReadOnly: setup.remoteReadOnly ?? (readOnly ? !/^(0|false|no|off)$/i.test(readOnly) : !!config?.readOnly),
    authorization,
    key: env.MODBUILD_CACHE_KEY?.trim() || undefined,
    timeoutMs: (config?.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000,
    version: setup.host.buildId,
  }
}

/** An address that names a user asks for Basic authentication. The token is then the password, unless it has one too. */
function authorizationFor({ username, password }: URL, token = ''): string | undefined {
  if (username || password) {
    const login = `${percentDecoded(username)}:${percentDecoded(password) || token}`
    return `Basic ${Buffer.from(login).toString('base64')}`
  }
  if (/[^ -~]/.test(token)) {
    throw usageError('remote-cache', 'MODBUILD_CACHE_TOKEN holds a line break, or a character outside ASCII.')
  }
  return token ? `Bearer ${token}` : undefined
}

/** A `%` that starts no escape stands for itself. */
function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString())
}
