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
  const token = env.MODBUILD_CACHE_TOKEN?.trim() || undefined
  if (token && /[^ -~]/.test(token)) {
    throw usageError('remote-cache', 'MODBUILD_CACHE_TOKEN holds a line break, or a character outside ASCII.')
  }
  const readOnly = env.MODBUILD_CACHE_READ_ONLY?.trim()
  return {
    url,
    isReadOnly: setup.remoteReadOnly ?? (readOnly ? !/^(0|false|no|off)$/i.test(readOnly) : !!config?.readOnly),
    token,
    key: env.MODBUILD_CACHE_KEY?.trim() || undefined,
    timeoutMs: (config?.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000,
    version: setup.host.buildId,
  }
}
