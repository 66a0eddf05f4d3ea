import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { findConfig } from '@modbuild/config'
import { usageError } from '@modbuild/contract'
import { discardUnfinished } from '@modbuild/files'
import type { ExitCode, Invocation } from '../invocation.ts'
import { WatchSession } from '../watch/session.ts'
import type { WatchFlags } from '../watch/watched-project.ts'

export async function watch(invocation: Invocation, words: readonly string[], flags: WatchFlags): Promise<ExitCode> {
  if (!flags.install && (flags.force || flags.moduleFolder)) {
    throw usageError('needs-install', '--force and --module-folder go with --install.')
  }
  // Rebuilds live on the cache, so --no-cache gets one that lasts as long as the command.
  const scratch = invocation.flags.cache ? undefined : mkdtempSync(join(tmpdir(), 'modbuild-'))
  process.on('exit', (): void => {
    discardUnfinished()
    if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
  })
  // Files are renamed into place when whole, and a dead process holds no lock, so any moment will do to stop.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, (): void => process.exit(0))
  const call = scratch ? { ...invocation, flags: { ...invocation.flags, cache: true, cacheDir: scratch } } : invocation
  const config = findConfig(invocation.cwd)
  return new WatchSession(call, config ? dirname(config) : invocation.cwd, words, flags).run()
}
