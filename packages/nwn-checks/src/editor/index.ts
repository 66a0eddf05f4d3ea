// What other packages may use.

export { logicCatalog } from './logic-catalog.ts'
export { resourceCatalog } from './resource-catalog.ts'
export { RowCatalog } from './row-catalog.ts'
export { slotAt } from './slots.ts'
export { StringCatalog } from './string-catalog.ts'
