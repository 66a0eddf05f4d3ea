/** The largest outdoor area of NWN2 has under 5 million, with its water and walkmesh. */
export const MAX_TRIANGLES = 10_000_000
/** In metres. NWN2 puts some walkmesh vertices a million metres down. */
export const MAX_COORDINATE = 1e9

export function isCoordinate(value: number): boolean {
  return Math.abs(value) <= MAX_COORDINATE
}

export function orZero(value: number): number {
  return isCoordinate(value) ? value : 0
}

/** Past this a file is not a model that anyone is mending by hand. */
export const MAX_FINDINGS = 200
