// What other packages may use.
export { leStringsPlugin } from './plugin.ts'
