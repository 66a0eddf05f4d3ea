// What other packages may use.

export { applyVariant, type InstallOptions } from './apply/install.ts'
export { type GameFolder, StagedGame } from './apply/staged-game.ts'
export { checkVariant } from './check.ts'
export { type DataFolder, readVariants, VARIANTS_FILE, type Variant } from './folder.ts'
export { importVariant } from './import/project.ts'
export { INSTRUCTIONS_FILE } from './instructions/model.ts'
export { INSTALLER_FORMAT, tslpatcherPlugin } from './plugin.ts'
