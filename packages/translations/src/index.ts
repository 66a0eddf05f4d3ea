// What other packages may use.
export { contextsIn, referencesTo, type Word } from './mentions.ts'
export { translationsPlugin } from './plugin.ts'
export { keyOf, type PoEntry, type PoFile, readPo, writePo } from './po.ts'
export { type ExportedText, isFuzzy, updateEntries } from './update.ts'
