import type { Model } from './model.ts'

export type Role = 'placeable' | 'door' | 'tile' | 'other'

const ROLES: Readonly<Record<string, Role>> = { pwk: 'placeable', dwk: 'door', wok: 'tile' }

export const WALKMESH_EXTENSIONS: readonly string[] = Object.keys(ROLES)

/**
 * Placeables are classified as anything, mostly `character`, so the walkmesh beside a model tells more.
 * `walkmesh` is the extension of that, if there is one.
 */
export function roleOf({ classification }: Model, stem: string, walkmesh: string | undefined): Role {
  if (walkmesh) return ROLES[walkmesh]
  if (classification === 'tile' || classification === 'door') return classification
  return stem.startsWith('plc_') ? 'placeable' : 'other'
}
