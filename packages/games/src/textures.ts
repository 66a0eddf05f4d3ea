import type { Place, TaskContext } from '@modbuild/contract'
import { type GameId, gameProfile } from './profile.ts'

/** The games take a texture in these forms. A missing one is reported as the first. */
const TEXTURE_EXTENSIONS: readonly string[] = ['tga', 'dds', 'plt', 'mtr', 'ktx']

/** Refers to each form that the texture has, and to the `.txi` that goes with it. */
export function referToTexture(context: TaskContext, stem: string, place: Place, isOptional: boolean = false): void {
  const { resourceTypes } = gameProfile(context.setting<GameId>('game'))
  const nameWith = (extension: string): string => `${stem.toLowerCase()}.${extension}`
  const exists = (extension: string): boolean =>
    resourceTypes.has(extension) && context.find(nameWith(extension), { standIns: true }) !== undefined
  const found = TEXTURE_EXTENSIONS.filter(exists)
  if (found.length > 0 && exists('txi')) found.push('txi')
  if (found.length === 0 && !isOptional) found.push(TEXTURE_EXTENSIONS[0])
  for (const extension of found) context.refer({ kind: 'resource', name: nameWith(extension), ...place })
}
