// What other packages may use.
export { Element } from './document.ts'
export { xtblPlugin } from './plugin.ts'
export { readXtbl } from './reader.ts'
