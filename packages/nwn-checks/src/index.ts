// What other packages may use.
export { GraphBuilder, sizesByType } from './graph/graph.ts'
export { graphPage } from './graph/page.ts'
export { isChecked, isScanned, nwnChecksPlugin, scanGff } from './plugin.ts'
