import { downloadPath, downloadsFolder } from './download-place.ts'
import type { Environment, LoadedConfig } from './loaded.ts'
import { absolutePath, homeOf } from './paths.ts'
import type { Config, DownloadConfig } from './types.ts'

function located({ url, sha256: digits }: DownloadConfig, env: Environment): DownloadConfig & { path: string } {
  const sha256 = digits.toLowerCase()
  return { url, sha256, path: downloadPath(downloadsFolder(env, homeOf(env)), sha256) }
}

/** A download stands as the path that it has, or will have. */
export function gameDataPaths({ gameData }: Config, root: string, env: Environment): string[] | undefined {
  if (gameData === undefined) return undefined
  return [gameData]
    .flat()
    .map((one) => (typeof one === 'string' ? absolutePath(one, root, env) : located(one, env).path))
}

export function downloadsOf(
  { gameData = [] }: Pick<Config, 'gameData'>,
  env: Environment,
): NonNullable<LoadedConfig['downloads']> {
  return [gameData].flat().flatMap((one) => (typeof one === 'string' ? [] : located(one, env)))
}
