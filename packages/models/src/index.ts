// What other packages may use.
export { modelsPlugin } from './plugin.ts'
export { readModel, usesOf } from './read.ts'
