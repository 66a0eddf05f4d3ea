// What other packages may use.
export { serveLanguage } from './serve.ts'
export { serveOpenFiles } from './threads/open-files.ts'
export { serveWholeMod } from './threads/whole-mod.ts'
