// What other packages may use.

export { describeData, keepAbsent, wantedOwners } from './data-index/describe.ts'
export { type DataIndex, formatIndex, parseIndex, sizeOf } from './data-index/format.ts'
export { INDEX_FILE } from './data-index/remedies.ts'
export { GraphBuilder, type GraphNode, sizesByType, type TypeSize } from './graph/graph.ts'
export { graphPage } from './graph/page.ts'
export { meaningOfColumn, meaningsOfFields, meaningsOfLabel, type NameMeaning } from './meanings.ts'
export { nwnChecksPlugin } from './plugin.ts'
export { plainText } from './tables/plain-text.ts'
