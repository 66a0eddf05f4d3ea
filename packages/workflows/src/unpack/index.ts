// What other packages may use.
export type { Status } from './job.ts'
export type { UnpackResult } from './report.ts'
export { serveUnpack } from './threads.ts'
export { type UnpackFlags, unpack } from './unpack.ts'
export { whoChanged } from './verdict.ts'
