import { createHash } from 'node:crypto'
import { closeSync, openSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { InputError } from '@modbuild/contract'
import { writeAll } from '@modbuild/files'

export interface Download {
  readonly url: string
  /** It is in lower-case hexadecimal. */
  readonly sha256: string
}

export interface FetchOptions {
  /** How long the server may send nothing. */
  readonly silenceMs?: number
  /** The pause before each further try. */
  readonly pausesMs?: readonly number[]
  readonly maxBytes?: number
  /** `total` is 0 if the server does not say. */
  onProgress?(bytes: number, total: number): void
}

const DEFAULTS = { silenceMs: 30_000, pausesMs: [500, 2000, 5000] as readonly number[], maxBytes: 32 * 1024 ** 3 }

/** A try that came to nothing. */
interface Failure {
  readonly cause: string
  readonly mayPass: boolean
}

/** Without its query, which may hold a token. */
export function shownUrl(url: string): string {
  return url.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//')
}

/** Streams a URL into a file, and throws unless that then has the expected hash. */
export async function fetchFile({ url, sha256 }: Download, path: string, options: FetchOptions = {}): Promise<void> {
  const settings = { ...DEFAULTS, ...options }
  for (let tries = 1; ; tries++) {
    const result = await tryOnce(url, path, settings)
    if (result === sha256) return
    if (typeof result === 'string') {
      throw new InputError('download/wrong-hash', `${shownUrl(url)} has the SHA-256 ${result}, not ${sha256}.`, {
        hint: 'Nothing of it was kept. If you trust the file as it is now, give its new hash.',
      })
    }
    if (!result.mayPass || tries > settings.pausesMs.length) {
      const effort = tries > 1 ? ` in ${tries} tries` : ''
      throw new InputError('download/failed', `${shownUrl(url)} could not be downloaded${effort}: ${result.cause}.`, {
        hint: 'To use a copy on this machine instead, give its path to --game-data.',
      })
    }
    await sleep(settings.pausesMs[tries - 1])
  }
}

/** Gives the hash of what came. Only a fault of the disk is thrown. */
async function tryOnce(
  url: string,
  path: string,
  { silenceMs, maxBytes, onProgress }: FetchOptions & typeof DEFAULTS,
): Promise<string | Failure> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  if (!parsed || parsed.username || parsed.password) {
    return { cause: parsed ? 'a URL cannot hold a user name or password' : 'it is not a valid URL', mayPass: false }
  }
  const fd = openSync(path, 'w')
  const control = new AbortController()
  const watchdog = setTimeout((): void => control.abort(), silenceMs)
  let isWriting = false
  try {
    const response = await fetch(url, { signal: control.signal, headers: { 'accept-encoding': 'identity' } })
    const { status } = response
    if (status !== 200)
      return { cause: `the server answered ${status}`, mayPass: status >= 500 || [408, 429].includes(status) }
    const total = Number(response.headers.get('content-length')) || 0
    const state = createHash('sha256')
    let size = 0
    for await (const piece of response.body ?? []) {
      size += piece.length
      if (Math.max(size, total) > maxBytes)
        return { cause: `it is over the limit of ${maxBytes} bytes`, mayPass: false }
      state.update(piece)
      isWriting = true
      writeAll(fd, piece)
      isWriting = false
      onProgress?.(size, total)
      watchdog.refresh()
    }
    return state.digest('hex')
  } catch (error) {
    if (isWriting) throw error
    if (control.signal.aborted) return { cause: `the server sent nothing for ${silenceMs / 1000} s`, mayPass: true }
    const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException
    return { cause: message || String(code), mayPass: true }
  } finally {
    clearTimeout(watchdog)
    control.abort()
    closeSync(fd)
  }
}
