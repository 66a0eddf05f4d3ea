// What other packages may use.
export { translationsPlugin } from './plugin.ts'
export { type PoEntry, type PoFile, readPo, writePo } from './po.ts'
export { type ExportedText, isFuzzy, updateEntries } from './update.ts'
