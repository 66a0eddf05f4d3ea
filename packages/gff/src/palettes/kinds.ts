/** How the blueprints of one type are listed in their custom palette. */
export interface PaletteKind {
  /** This is the extension of the blueprints, without its dot. */
  readonly extension: string
  /** This is the label of a blueprint's name. */
  readonly name: string
  /** This is the label of a blueprint's category. */
  readonly category: string
}

const kind = (extension: string, name: string, category = 'PaletteID'): PaletteKind => ({ extension, name, category })

/** The keys are the names of the palettes. */
export const PALETTES: ReadonlyMap<string, PaletteKind> = new Map([
  ['creaturepalcus.itp', kind('utc', 'FirstName')],
  ['doorpalcus.itp', kind('utd', 'LocName')],
  ['encounterpalcus.itp', kind('ute', 'LocalizedName')],
  ['itempalcus.itp', kind('uti', 'LocalizedName')],
  ['placeablepalcus.itp', kind('utp', 'LocName')],
  ['soundpalcus.itp', kind('uts', 'LocName')],
  ['storepalcus.itp', kind('utm', 'LocName', 'ID')],
  ['triggerpalcus.itp', kind('utt', 'LocalizedName')],
  ['waypointpalcus.itp', kind('utw', 'LocalizedName')],
])
