import type { GffStruct } from '@modbuild/gff'
import { TYPES } from '../objects.ts'
import type { World } from '../world.ts'
import { listIn, numberIn, ofType, partOf } from './fields.ts'
import { DURATION, type Lasting, lasts, NOT_APPLIED } from './lasting.ts'
import { ruleText } from './tables.ts'

/** The numbers are rows of `itempropdef.2da` and of the tables that it names, or -1. */
export interface ItemProperty extends Lasting {
  readonly type: number
  readonly subtype: number
  readonly cost: number
  readonly parameter: number
  readonly tag: string
}

export const NO_PROPERTY: ItemProperty = { ...NOT_APPLIED, type: -1, subtype: -1, cost: -1, parameter: -1, tag: '' }

function readProperties(struct: GffStruct | undefined): readonly ItemProperty[] {
  return listIn(struct, 'PropertiesList').map((entry, index, all) => ({
    ...NO_PROPERTY,
    serial: index - all.length,
    durationType: DURATION.permanent,
    type: numberIn(entry, 'PropertyName'),
    subtype: numberIn(entry, 'Subtype'),
    cost: numberIn(entry, 'CostValue'),
    parameter: numberIn(entry, 'Param1Value'),
  }))
}

/** Gives a row of `iprp_paramtable.2da`, or -1. The type names it, or else the subtype does. */
export function parameterTableOf(world: World, { type, subtype }: ItemProperty): number {
  const [own, subtypes] = ['Param1ResRef', 'SubTypeResRef'].map((column) =>
    ruleText(world, 'itempropdef', column, type),
  )
  return Number(own || (subtypes && ruleText(world, subtypes, 'Param1ResRef', subtype)) || -1)
}

export function propertiesOf(world: World, id: number): ItemProperty[] {
  const item = ofType(world, id, TYPES.item)
  return item ? partOf(item, 'properties', readProperties).filter((property) => lasts(world, property)) : []
}
