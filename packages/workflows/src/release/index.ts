// What other packages may use.
export type { ReleaseFlags } from './plan.ts'
export { type ReleaseReport, release } from './release.ts'
