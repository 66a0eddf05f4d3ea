import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { Worker } from 'node:worker_threads'
import { findConfig, loadConfig } from '@modbuild/config'
import { type SoundRequest, usageError } from '@modbuild/contract'
import { type Invocation, inputPath } from '../invocation.ts'
import { ownModules, type PluginRecipe } from '../plugins.ts'

/** The flags of `convert` that are for sounds. */
export interface SoundFlags {
  readonly sound?: string
  readonly mono?: boolean
  readonly bitRate?: string
}

function wholeNumber(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined
  if (/^\d{1,10}$/.test(text)) return Number(text)
  throw usageError('bad-number', `${flag} takes a whole number, not "${text}".`)
}

async function configuredCodebooks({ cwd, flags }: Invocation): Promise<readonly string[]> {
  if (findConfig(cwd) === undefined) return []
  const cacheDir = flags.cacheDir && resolve(cwd, flags.cacheDir)
  const { project } = await loadConfig({ cwd, cacheDir, cache: flags.cache, modules: ownModules })
  return (project.settings.codebooks as readonly string[] | undefined) ?? []
}

export function soundOptions(invocation: Invocation, { sound, mono, bitRate }: SoundFlags): SoundRequest {
  const given = invocation.flags.codebooks?.map((path: string): string => inputPath(invocation, path))
  const { host, flags } = invocation
  const start = (): Worker => new Worker(host.workerFile, { workerData: { sound: true } satisfies PluginRecipe })
  return {
    startThread: (flags.jobs ?? availableParallelism()) > 1 ? start : undefined,
    id: wholeNumber(sound, '--sound'),
    mono,
    bitRate: wholeNumber(bitRate, '--bit-rate'),
    codebooks: async (): Promise<readonly string[]> => given ?? configuredCodebooks(invocation),
  }
}
