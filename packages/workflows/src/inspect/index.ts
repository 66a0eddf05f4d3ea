// What other packages may use.
export type { AreaFacts, ModelFacts, ObjectFacts } from './contents.ts'
export { inspect } from './inspect.ts'
