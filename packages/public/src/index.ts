// What other packages may use.
export { LIBRARIES } from './entries.cjs'
