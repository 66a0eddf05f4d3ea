import { type GameId, gameProfile } from '@modbuild/games'
import { findField, type GffStruct, type PlacedObject } from '@modbuild/gff'
import { readTable, type Table, tableOptions } from '@modbuild/twoda'
import type { Layers } from './layers.ts'

export function numberIn({ fields }: GffStruct, wanted: string): number | undefined {
  const value = fields.find(({ label }) => label === wanted)?.value
  return typeof value === 'number' ? value : undefined
}

/** Finds the models that objects and tiles are shown with, where the tables for that are at hand. */
export class Appearances {
  readonly modelExtension: string
  readonly #layers: Layers
  readonly #game: GameId
  readonly #tables = new Map<string, Table | undefined>()
  readonly #tilesets = new Map<string, ReadonlyMap<number, string> | undefined>()

  constructor(layers: Layers, game: GameId) {
    this.#layers = layers
    this.#game = game
    this.modelExtension = gameProfile(game).features.packetModels ? 'mdb' : 'mdl'
  }

  /** Nothing for what is put together from parts, as items, NWN's player races and NWN2's creatures and doors are. */
  ofObject({ type, struct }: PlacedObject): string | undefined {
    const row = numberIn(struct, 'Appearance')
    const hasPackets = this.modelExtension === 'mdb'
    if (type === 'placeable' || type === 'environment') {
      return this.#model(this.#cell('placeables', row, hasPackets ? 'nwn2_modelname' : 'modelname'))
    }
    if (hasPackets) return undefined
    if (type === 'door') {
      const generic = numberIn(struct, 'GenericType_New') ?? numberIn(struct, 'GenericType')
      return this.#model(row ? this.#cell('doortypes', row, 'model') : this.#cell('genericdoors', generic, 'modelname'))
    }
    const look = type === 'creature' ? numberIn(struct, 'Appearance_Type') : undefined
    const isInParts = this.#cell('appearance', look, 'modeltype')?.toLowerCase() === 'p'
    return isInParts ? undefined : this.#model(this.#cell('appearance', look, 'race'))
  }

  /** One for each tile of an area. */
  ofTiles(area: GffStruct, tileset: string): string[] {
    if (!this.#tilesets.has(tileset)) this.#tilesets.set(tileset, this.#layers.read(`${tileset}.set`, tileModels))
    const models = this.#tilesets.get(tileset)
    const tiles = findField(area, 'Tile_List', 'list')?.value ?? []
    return tiles.flatMap((tile) => this.#model(models?.get(numberIn(tile, 'Tile_ID') ?? -1)) ?? [])
  }

  #model(name: string | undefined): string | undefined {
    return name && !name.startsWith('*') ? `${name.toLowerCase()}.${this.modelExtension}` : undefined
  }

  #cell(table: string, row: number | undefined, column: string): string | undefined {
    if (row === undefined) return undefined
    const name = `${table}.2da`
    const decode = (bytes: Buffer): Table => readTable(bytes, tableOptions(name, { game: this.#game }))
    if (!this.#tables.has(name)) this.#tables.set(name, this.#layers.read(name, decode))
    const { columns = [], rows = [] } = this.#tables.get(name) ?? {}
    return rows[row]?.cells[columns.findIndex((each) => each.name.toLowerCase() === column)]
  }
}

/** A tileset is an INI file with a section for each tile. */
function tileModels(bytes: Buffer): Map<number, string> {
  const sections = bytes.toString('latin1').matchAll(/^\[TILE(\d+)\][^[]*?^Model[ \t]*=[ \t]*(\S+)/gim)
  return new Map(Array.from(sections, ([, id, model]) => [Number(id), model]))
}
