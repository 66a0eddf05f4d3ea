// What other packages may use.

export type { FilesReport } from '../input-file.ts'
export { convert } from './convert.ts'
export * from './xoreos-tools.ts'
