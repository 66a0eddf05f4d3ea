// What other packages may use.

export type { FilesReport } from '../input-file.ts'
export { convert } from './convert.ts'
export { diff } from './diff.ts'
export * from './xoreos-tools.ts'
