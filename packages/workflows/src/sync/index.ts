// What other packages may use.
export { AreaComparison } from './area-changes.ts'
export type { ChoiceFlags } from './choice.ts'
export { StagedFiles } from './staged-files.ts'
export { syncInstances } from './sync-instances.ts'
