// What other packages may use.
export { setUpGit } from './git-setup.ts'
export { type MergeReport, merge, mergeVersions } from './merge.ts'
export { applyWaitingComments } from './waiting-comments.ts'
