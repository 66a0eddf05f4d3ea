// What other packages may use.
export { align, pairAnywhere } from './align.ts'
export { type Applied, apply, type Conflict } from './apply.ts'
export { compare, identitiesOf } from './compare.ts'
export { compareFiles, type Difference } from './difference.ts'
export { fileToPatch } from './file-to-patch.ts'
export { type Pairing, pairItems } from './pair-items.ts'
export { conflictDiagnostic, showChange, showPath, showPlace, showTree } from './show.ts'
export { childOf, digestOf, fieldsIn, leaf, numberRepeats, record, sameTree } from './tree.ts'
