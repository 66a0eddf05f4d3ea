// What other packages may use.
export { install, type LaunchOptions, prepareLaunch } from './install.ts'
export type { InstallFlags } from './installer.ts'
export { installedCopy } from './unpacked.ts'
export { hotReloading } from './watch-hooks.ts'
