// What other packages may use.
export { type ArchiveFlags, initFromArchive } from './from-archive.ts'
export { initFromNasher } from './from-nasher.ts'
export { initFromTemplate } from './from-template.ts'
