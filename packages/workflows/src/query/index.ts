// What other packages may use.
export { type EditReport, type EditRequest, edit } from './edit.ts'
export { cellText, csvOf, gridOf } from './grid.ts'
export { type QueryRequest, query } from './query.ts'
