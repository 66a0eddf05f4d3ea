// What other packages may use.
export { guiPlugin } from './plugin.ts'
