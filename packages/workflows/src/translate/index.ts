// What other packages may use.
export { translate } from './translate.ts'
