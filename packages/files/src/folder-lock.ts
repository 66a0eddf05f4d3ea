import { randomUUID } from 'node:crypto'
import { readdirSync, utimes, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { hashOf, InputError } from '@modbuild/contract'
import { removePath } from './held-files.ts'
import { makeFolder } from './make-folder.ts'
import { statOf } from './stamp.ts'

const HEARTBEAT_MS = 2_000
/** A holder on another machine or in another container is known only by its heartbeat. */
const FOREIGN_SILENCE_MS = 30_000
/** A live process that is silent for this long has most likely been given a dead one's id. */
const LOCAL_SILENCE_MS = 300_000
const MAX_WAIT_MS = 600_000

const ownClaims = new Set<string>()

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

function isLive(folder: string, claim: string, ownHost: string): boolean {
  const [host, pid] = claim.split('.')
  const silence = Date.now() - (statOf(join(folder, claim))?.mtimeMs ?? 0)
  if (host !== ownHost) return silence < FOREIGN_SILENCE_MS
  if (Number(pid) === process.pid) return ownClaims.has(claim)
  return silence < LOCAL_SILENCE_MS && isRunning(Number(pid))
}

/**
 * Waits until no other modbuild uses the folder, and gives the function that lets the next one in.
 *
 * Each contender writes a claim of its own and then looks for others; of two at once, at least one sees the other and
 * steps back. A claim names its process, so that of a killed build is void at once. Locks that age by timer alone
 * would make the next build wait, and would lapse during a long task on this thread.
 */
export async function lockFolder(parent: string, onWait: () => void, signal?: AbortSignal): Promise<() => void> {
  const folder = join(parent, 'lock')
  const host = hashOf(hostname()).slice(0, 8)
  const claim = `${host}.${process.pid}.${randomUUID()}`
  const path = join(folder, claim)
  const withdraw = (): void => {
    ownClaims.delete(claim)
    removePath(path)
  }
  for (let waited = 0; ; ) {
    makeFolder(folder)
    writeFileSync(path, '')
    ownClaims.add(claim)
    const others = readdirSync(folder).filter((other) => other !== claim)
    const holder = others.find((other) => isLive(folder, other, host))
    if (holder === undefined) {
      for (const dead of others) removePath(join(folder, dead), { recursive: true })
      break
    }
    withdraw()
    if (waited > MAX_WAIT_MS) {
      const message = `Another build (process ${holder.split('.')[1]}) has held the cache for ten minutes.`
      throw new InputError('cache/locked', message, { hint: 'Stop it, or give this build its own --cache-dir.' })
    }
    if (waited === 0) onWait()
    const pause = 20 + Math.random() * 60
    await sleep(pause)
    signal?.throwIfAborted()
    waited += pause
  }
  const heartbeat = setInterval((): void => utimes(path, new Date(), new Date(), (): void => {}), HEARTBEAT_MS).unref()
  return (): void => {
    clearInterval(heartbeat)
    withdraw()
  }
}
