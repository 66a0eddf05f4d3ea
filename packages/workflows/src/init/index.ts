// What other packages may use.
export { addCi, type CiFlags } from './add-ci.ts'
export { type ArchiveFlags, initFromArchive } from './from-archive.ts'
export { initFromInstaller } from './from-installer.ts'
export { initFromNasher } from './from-nasher.ts'
export { initFromTemplate } from './from-template.ts'
export type { CiService } from './workflow-file.ts'
