// What other packages may use.
export { type ModSources, withSources } from '../mod-sources.ts'
export { writeChanges } from '../source-changes.ts'
export type { Doubt, RenamedFile } from './draft.ts'
export { planFrom, planRename, type RenamePlan, type RenameReport, rename } from './rename.ts'
export type { RenameKind, RenameRequest } from './subject.ts'
export type { TextEdit } from './text-edits.ts'
