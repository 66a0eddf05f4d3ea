// What other packages may use.
export { applyToDocument, changesOfPatches } from './changes/read-patch.ts'
export { DocumentTree, documentOf } from './changes/tree.ts'
export { writeXtblPatch } from './changes/write-patch.ts'
export { Element } from './document.ts'
export { xtblPlugin } from './plugin.ts'
export { readXtbl } from './reader.ts'
