// What other packages may use.
export { luaPlugin } from './plugin.ts'
