// What other packages may use.
export { type DiffOptions, diff } from './diff.ts'
export { diffForGit } from './for-git.ts'
export { type FileDifference, oneLine, type ShownChange } from './report.ts'
