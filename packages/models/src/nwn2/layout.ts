/** Of the slot for most names. What follows a name's NUL is garbage. */
export const NAME_SIZE = 32

/** By the flags of a walkmesh's face. */
export function isWalkable(surface: number): boolean {
  return (surface & 1) !== 0
}
