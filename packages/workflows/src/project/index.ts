// What other packages may use.
export { recordBaseline } from './baseline.ts'
export { explain, manageCache } from './cache.ts'
export { checkInstallers } from './check-installer.ts'
export { writeIndex } from './data-index.ts'
export { type DoctorFacts, examine } from './doctor.ts'
export { buildGraph, findName } from './references.ts'
